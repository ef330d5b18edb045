// How soon a page with a part that takes a second is there, and answers a click, beside the same page without one.
import { once } from "node:events";
import { get } from "node:http";
import { interleave, withContestants } from "../harness/contestant.mjs";
import { figure, median, printTable, ratio } from "../harness/report.mjs";
import { open } from "../live/clients.mjs";

const ROUNDS = 201;
const WARM_UP_ROUNDS = 200;

/** Each request has a connection of its own, since a page that is still streaming would keep a shared one. */
async function firstBytes(url, path) {
  const began = performance.now();
  const [response] = await once(get(url + path, { agent: false }), "response");
  const [chunk] = await once(response, "data");
  const took = performance.now() - began;
  response.destroy();
  if (!chunk.includes('id="more"')) throw new Error(`The first bytes of ${path} lack the button.`);
  return took;
}

async function firstClick(url, path) {
  const began = performance.now();
  const client = await open.toolips(url, path);
  await client.click("more");
  const took = performance.now() - began;
  client.expect();
  await client.close();
  return took;
}

const CASES = [
  ["first bytes of a plain page", firstBytes, "/?"],
  ["first bytes of a live page", firstBytes, "/?live&"],
  ["from the request to the answer to a click", firstClick, "/?live&"],
];

export function run() {
  return withContestants(new URL("server.mjs", import.meta.url), ["toolips"], async ({ toolips }) => {
    const url = await toolips.ask("listen");
    const rows = [];
    for (const [label, measure, path] of CASES) {
      const take = (name) => measure(url, path + name);
      await interleave(["quick", "slow"], WARM_UP_ROUNDS, take);
      const { quick, slow } = await interleave(["quick", "slow"], ROUNDS, take);
      rows.push([label, figure(median(quick)), figure(median(slow)), ratio(slow, quick)]);
    }
    printTable(
      "A page with a deferred part of one second",
      ["", "Without, ms", "With, ms", "Time with"],
      rows,
    );
  });
}
