// node --import tsx checks/run.mjs RESULTS NAME...
// Runs the named checks one after another, and writes what each threw, or "passed", to a JSON file.
import { writeFileSync } from "node:fs";
import { inspect } from "node:util";
import { examples } from "./examples.mjs";
import { manual } from "./manual.mjs";
import { cleanUp, logs } from "./tools.mjs";

const [file, ...names] = process.argv.slice(2);
const results = {};
// A program holds its own assertions.
const programs = { "own-kinds": (load) => load() };
console.log = (...values) => logs.push(...values);

for (const name of names) {
  const [group, id] = name.split("/");
  logs.length = 0;
  try {
    try {
      const path = group === "examples" ? `../${name}/app.ts` : `../${name}.ts`;
      await { examples, manual, programs }[group][id](() => import(path));
    } finally {
      await cleanUp();
    }
    results[name] = "passed";
  } catch (error) {
    results[name] = inspect(error);
  }
  writeFileSync(file, JSON.stringify(results));
}
// Some samples start a server and give no way to stop it.
process.exit();
