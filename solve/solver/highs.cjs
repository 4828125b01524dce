// Imitates the highs command, as far as lambdaplan uses it, over the npm package
// "highs", whose folder is in LAMBDAPLAN_HIGHS_PACKAGE.
"use strict";
const fs = require("fs");

// By default V8 optimises so eagerly that a small model takes twice as long, and a large one gains nothing.
require("v8").setFlagsFromString("--wasm-tiering-budget=200000000");

// The solve blocks the event loop, so output cannot wait for it.
function print(line) {
  const bytes = Buffer.from(line + "\n");
  for (let written = 0; written < bytes.length; ) {
    try {
      written += fs.writeSync(1, bytes, written);
    } catch (error) {
      if (error.code !== "EAGAIN") throw error;
    }
  }
}

let sink = print;

function captured(action) {
  const lines = [];
  sink = (line) => lines.push(line);
  try {
    action();
  } finally {
    sink = print;
  }
  return lines;
}

// Older releases try to replace the print function, which would hide the log.
function load() {
  const printLine = (line) => sink(line);
  const settings = { printErr: print, get print() { return printLine; }, set print(_) {} };
  return require(process.env.LAMBDAPLAN_HIGHS_PACKAGE)(settings);
}

function readFlags(words) {
  const flags = {};
  for (let i = 0; i < words.length; i += 2) flags[words[i].slice(2)] = words[i + 1];
  return flags;
}

// The build has one thread and no files, and refuses options about either.
function readOptions(flags) {
  const lines = fs.readFileSync(flags.options_file, "utf8").split("\n").filter(Boolean);
  const all = Object.fromEntries(lines.map((line) => line.split("=")));
  const { threads, parallel, mip_improving_solution_file: incumbents, ...options } = all;
  delete options.mip_improving_solution_report_sparse;
  if (flags.time_limit) {
    options.time_limit = String(Math.max(flags.time_limit - process.uptime(), flags.time_limit / 2));
  }
  return { options, incumbents };
}

function rejectOption(name, value) {
  print(`ERROR: Cannot read value "${value}" for option "${name}"`);
  process.exit(255);
}

function solve(highs, modelFile, flags) {
  const { options, incumbents } = readOptions(flags);
  const model = highs.createModel();
  model.readModel({ format: modelFile.endsWith(".lp") ? "lp" : "mps", data: fs.readFileSync(modelFile) });
  for (const [name, value] of Object.entries(options)) {
    try {
      model.options.read(`${name}=${value}\n`);
    } catch {
      rejectOption(name, value);
    }
  }
  if (flags.read_solution_file) {
    const pairs = fs.readFileSync(flags.read_solution_file, "utf8").split(/# Columns \d+\n/)[1].split("#")[0];
    model.setSolution({ colValue: pairs.trim().split("\n").map((pair) => Number(pair.split(" ")[1])) });
  }
  // A callback may not ask the model for anything.
  const names = Array.from({ length: model.getDimensions().numCols }, (_, column) => model.getColName(column));
  const saveIncumbent = ({ data }) => {
    const lines = [];
    data.mip_solution.forEach((value, column) => value && lines.push(`${names[column]} ${value} ${column}\n`));
    fs.appendFileSync(incumbents, `Objective ${data.objective_function_value}\n# Columns ${-lines.length}\n${lines.join("")}`);
  };
  model.run(incumbents ? { [highs.constants.callbackType.mipImprovingSolution]: saveIncumbent } : {});
  captured(() => fs.writeFileSync(flags.solution_file, model.exportSolution(false))); // it logs a path that does not exist
}

// Releases before 1.15.3 have one call, which takes LP text and returns 6 digits.
// HiGHS's exact writer is still there, so it is run where that call would write its table.
function solveLegacy(highs, modelFile, flags) {
  const { options } = readOptions(flags);
  for (const [name, value] of Object.entries(options)) {
    options[name] = { true: true, false: false }[value] ?? (isNaN(value) ? value : Number(value));
  }
  highs._Highs_writeSolutionPretty = (instance) => {
    const noFileName = 0; // so that it prints
    const lines = captured(() => highs._Highs_writeSolution(instance, noFileName));
    fs.writeFileSync(flags.solution_file, lines.slice(lines.indexOf("Model status")).join("\n") + "\n");
    process.exit(0);
  };
  try {
    highs.solve(fs.readFileSync(modelFile, "utf8"), options);
  } catch (error) {
    const name = /set option '(.*?)'/.exec(error.message)?.[1];
    if (name) rejectOption(name, options[name]);
    throw error;
  }
}

function legacyVersion(highs) {
  highs._Highs_writeSolutionPretty = () => { throw new Error("only the banner is wanted"); };
  const banner = captured(() => {
    try {
      highs.solve("Minimize\n obj: x\nSubject To\n row: x >= 1\nEnd\n");
    } catch {}
  });
  return /HiGHS (\d\S*)/.exec(banner.join("\n"))[1] + ", LP files only";
}

async function main([modelFile, ...words]) {
  const highs = await load();
  if (modelFile === "--version") {
    print("HiGHS version " + (highs.createModel ? highs.version.string : legacyVersion(highs)));
  } else {
    (highs.createModel ? solve : solveLegacy)(highs, modelFile, readFlags(words));
  }
  process.exit(0); // without waiting for the optimising compiler
}

main(process.argv.slice(2)).catch((error) => {
  print(`highs: ${error.message ?? error}`);
  process.exit(255);
});
