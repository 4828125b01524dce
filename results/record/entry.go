package record

// Entry is one step of a run's journal: a solved model, or a value that depended
// on the clock. A method repeats its choices when it is given the same entries.
type Entry struct {
	Name string `json:"name"`
	// Elapsed is the run's age in seconds when the step ended.
	Elapsed float64 `json:"elapsed"`
	// Stage is nil for a clock entry, whose only file is ValueFile.
	Stage *Stage `json:"stage,omitempty"`
	// Solver is the one that produced this stage's solution.
	Solver Solver `json:"solver,omitzero"`
	// Command is the solver's argument list, with no path outside its folder.
	// It is a record only and is never run again.
	Command []string       `json:"command,omitempty"`
	Files   map[string]Ref `json:"files"`
	// Trace is timed from the start of the step.
	Trace []Sample `json:"trace,omitempty"`
}

// The keys of Entry.Files, which are also the file names that Entry.Command uses.
const (
	ModelFile    = "model.mps"
	OptionsFile  = "options.txt"
	StartFile    = "start.sol"
	LogFile      = "solver.log"
	SolutionFile = "solution.sol" // as the solver wrote it
	PointFile    = "point.txt"    // the accepted point's nonzeros, "name value" on each line
	ValueFile    = "value.json"
)

// Stage is the outcome of one model. Objective and Bound are in the sense of the
// template, whose model file is negated if it maximises.
type Stage struct {
	Name      string   `json:"name"`
	Template  string   `json:"template"`
	Status    Status   `json:"status"`
	Objective *float64 `json:"objective"`
	Bound     *float64 `json:"bound"`
	Gap       *float64 `json:"gap"`
	Seconds   float64  `json:"seconds"`
	// SolverSeconds is the part of Seconds spent in the solver's process.
	SolverSeconds float64 `json:"solver_seconds"`
	// TimeLimit is the stage's share of the run's limit in seconds; 0 means none.
	TimeLimit float64 `json:"time_limit"`
	ModelHash string  `json:"model_hash"`
	Rows      int     `json:"rows"`
	Columns   int     `json:"columns"`
	Nonzeros  int     `json:"nonzeros"`
	// PeakMemory is the solver's peak resident size in bytes, where it is known.
	PeakMemory int64  `json:"peak_memory,omitempty"`
	Note       string `json:"note,omitempty"`
}

// Sample is the state of a search at one moment.
type Sample struct {
	Seconds   float64  `json:"seconds"`
	Incumbent *float64 `json:"incumbent"`
	Bound     *float64 `json:"bound"`
}
