// Requests a second under wrk, beside Fastify (with Kita) and Hono (with hono/html).
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { interleave, withContestants } from "../harness/contestant.mjs";
import { printRates } from "../harness/report.mjs";
import { assertSameTree } from "../harness/same-tree.mjs";

const NAMES = ["toolips", "fastify", "hono"];
const ROUNDS = 13;
/** For each case: by the name to print, the server and its path. */
const CASES = {
  "Hello world": { toolips: ["toolips", "/"], fastify: ["fastify", "/"], hono: ["hono", "/"] },
  "The cards page": {
    toolips: ["toolips", "/cards"],
    "toolips builders": ["toolips", "/built"],
    "fastify with kita": ["fastify", "/cards"],
    "hono with hono/html": ["hono", "/cards"],
  },
};

async function load(server, url) {
  const before = await server.ask("cpuTime");
  const { stdout } = await promisify(execFile)("wrk", ["-t1", "-c50", "-d1s", "--timeout", "10s", url]);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`Requests to ${url} failed:\n${stdout}`);
  const requests = Number(/(\d+) requests in/.exec(stdout)[1]);
  const rate = Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)[1]);
  return { rate, cpu: ((await server.ask("cpuTime")) - before) / requests };
}

async function measure(servers) {
  const urls = {};
  for (const name of NAMES) urls[name] = await servers[name].ask("start");
  for (const [title, entries] of Object.entries(CASES)) {
    const names = Object.keys(entries);
    const urlOf = (name) => urls[entries[name][0]] + entries[name][1];
    const outputs = {};
    for (const name of names) outputs[name] = await (await fetch(urlOf(name))).text();
    assertSameTree(title, outputs);
    printRates(
      title,
      await interleave(names, ROUNDS, (name) => load(servers[entries[name][0]], urlOf(name))),
    );
  }
}

export async function run() {
  try {
    await withContestants(new URL("server.mjs", import.meta.url), NAMES, measure);
  } catch (error) {
    if (error.syscall !== "spawn wrk") throw error;
    console.log("Skipped: wrk is not installed.");
  }
}
