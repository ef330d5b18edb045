// Building a blog from the command line, against Eleventy on the same files.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { interleave } from "../harness/contestant.mjs";
import { figure, median, printTable, ratio } from "../harness/report.mjs";
import { writeSite } from "./sites.mjs";

const installed = (path) => fileURLToPath(new URL(`../node_modules/${path}`, import.meta.url));
const COMMANDS = {
  toolips: (out) => [installed("toolips/dist/cli/bin.js"), "build", "app.mjs", "--out", out],
  eleventy: (out) => [installed("@11ty/eleventy/cmd.cjs"), `--output=${out}`],
  tuned: (out) => [...COMMANDS.eleventy(out), "--quiet", "--config=tuned.config.js"],
};
const ROUNDS = new Map([
  [1000, 5],
  [10_000, 1],
]);

function build(name, folder) {
  rmSync(join(folder, name), { recursive: true, force: true });
  const args = ["--import", new URL("usage.mjs", import.meta.url).href, ...COMMANDS[name](name)];
  const began = performance.now();
  const { status, output } = spawnSync(process.execPath, args, {
    cwd: folder,
    stdio: ["ignore", "ignore", "inherit", "pipe"],
  });
  const wall = (performance.now() - began) / 1000;
  assert.equal(status, 0, `${name} failed.`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(output[3]);
  return { wall, cpu: (userCPUTime + systemCPUTime) / 1e6, memory: maxRSS / 1024 };
}

/** Both must have written every post, and the same HTML but for the ids that toolips gives to headings. */
function compare(folder, posts) {
  const [ours, theirs] = Object.keys(COMMANDS).map((name) => [
    readdirSync(join(folder, name, "posts")).length,
    readFileSync(join(folder, name, "posts/7/index.html"), "utf8").replace(/ id="[^"]*"/g, ""),
  ]);
  assert.deepEqual([ours, ours[0]], [theirs, posts]);
}

export async function run() {
  for (const [posts, rounds] of ROUNDS) {
    const rows = [];
    const folder = mkdtempSync(join(tmpdir(), "toolips-bench-"));
    try {
      writeSite(folder, posts);
      mkdirSync(join(folder, "node_modules"));
      symlinkSync(installed("toolips"), join(folder, "node_modules/toolips"), "junction");
      const samples = await interleave(Object.keys(COMMANDS), rounds, (name) => build(name, folder));
      compare(folder, posts);
      for (const [field, label] of Object.entries({
        wall: "elapsed, s",
        cpu: "CPU, s",
        memory: "memory, MiB",
      })) {
        const [ours, ...peers] = Object.values(samples).map((all) => all.map((sample) => sample[field]));
        rows.push([
          figure(posts),
          label,
          figure(median(ours)),
          ...peers.flatMap((theirs) => [figure(median(theirs)), ratio(theirs, ours)]),
        ]);
      }
    } finally {
      rmSync(folder, { recursive: true });
    }
    printTable(
      "Building a blog",
      ["Posts", "", "toolips", "Eleventy", "÷ toolips", "Eleventy, no Liquid", "÷ toolips"],
      rows,
    );
  }
}
