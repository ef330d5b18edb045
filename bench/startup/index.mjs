// From the import to the first answer, in a new process each time.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { interleave } from "../harness/contestant.mjs";
import { figure, median, printTable, ratio } from "../harness/report.mjs";

const SCRIPT = fileURLToPath(new URL("first-request.mjs", import.meta.url));

export async function run() {
  const samples = await interleave(["toolips", "fastify"], 11, (name) =>
    JSON.parse(execFileSync(process.execPath, [SCRIPT, name])),
  );
  const row = (label, field) => {
    const [ours, theirs] = Object.values(samples).map((all) => all.map((sample) => sample[field]));
    return [label, figure(median(ours)), figure(median(theirs)), ratio(theirs, ours)];
  };
  printTable(
    "Importing and serving a first request",
    ["", "toolips", "fastify", "Speed of toolips"],
    [row("elapsed, ms", "wall"), row("CPU, ms", "cpu")],
  );
}
