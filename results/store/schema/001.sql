CREATE TABLE runs (
    seq              INTEGER PRIMARY KEY, -- the order in which runs were stored
    id               TEXT NOT NULL UNIQUE,
    created          TEXT NOT NULL, -- UTC, RFC 3339
    scenario         TEXT NOT NULL,
    scenario_hash    TEXT NOT NULL,
    formulation      TEXT NOT NULL,
    model            TEXT NOT NULL,
    solver           TEXT NOT NULL,
    solver_kind      TEXT NOT NULL,
    solver_version   TEXT NOT NULL,
    seed             INTEGER NOT NULL,
    time_limit       REAL,
    status           TEXT NOT NULL,
    verified         INTEGER NOT NULL,
    objective        REAL, -- the design's value of the first goal
    bound            REAL,
    gap              REAL,
    seconds          REAL NOT NULL,
    design_hash      TEXT,
    edited_templates INTEGER NOT NULL,
    interrupted      INTEGER NOT NULL,
    error            TEXT,
    tool_version     TEXT NOT NULL,
    brief            TEXT NOT NULL -- the summary without its stages
);

-- Apart from runs, which stays quick to scan however many stages a method takes.
CREATE TABLE summaries (
    run  TEXT NOT NULL UNIQUE REFERENCES runs (id) ON DELETE CASCADE,
    json TEXT NOT NULL -- the object that solve --json prints
);

CREATE TABLE metrics (
    run   TEXT NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    name  TEXT NOT NULL,
    value REAL NOT NULL,
    PRIMARY KEY (run, name)
) WITHOUT ROWID;

CREATE TABLE params (
    run    TEXT NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    name   TEXT NOT NULL,
    value  TEXT NOT NULL,
    number REAL, -- the value, if it is a number or a fraction
    PRIMARY KEY (run, name)
) WITHOUT ROWID;

CREATE TABLE tags (
    run TEXT NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    tag TEXT NOT NULL,
    PRIMARY KEY (run, tag)
) WITHOUT ROWID;

CREATE TABLE stages (
    run            TEXT NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    position       INTEGER NOT NULL, -- from 1
    name           TEXT NOT NULL,
    template       TEXT NOT NULL,
    status         TEXT NOT NULL,
    objective      REAL,
    bound          REAL,
    gap            REAL,
    seconds        REAL NOT NULL,
    solver_seconds REAL NOT NULL,
    model_hash     TEXT NOT NULL,
    row_count      INTEGER NOT NULL,
    column_count   INTEGER NOT NULL,
    nonzeros       INTEGER NOT NULL,
    peak_memory    INTEGER, -- bytes
    PRIMARY KEY (run, position)
) WITHOUT ROWID;

CREATE TABLE blobs (
    hash TEXT NOT NULL UNIQUE, -- SHA-256 of the uncompressed content
    zstd BLOB NOT NULL
);

CREATE TABLE files (
    run  TEXT NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    hash TEXT NOT NULL REFERENCES blobs (hash),
    PRIMARY KEY (run, name)
) WITHOUT ROWID;

CREATE INDEX files_by_hash ON files (hash);
