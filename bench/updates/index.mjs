// Server CPU for four changes to a page, made in each way that toolips has. The yardsticks are the call by name,
// and U: the first release's `cm.update` of the whole part, rebuilt with builders.
import { interleave } from "../harness/contestant.mjs";
import { buildRelease } from "../harness/prepare.mjs";
import { figure, median, printTable, ratio } from "../harness/report.mjs";
import { closeAll, openMany } from "../live/clients.mjs";
import { changing, withServers } from "../live/work.mjs";

const CLIENTS = 20;
const ROUNDS = 11;
const WARM_UP_ROUNDS = 3;
const SAMPLE_MS = 120;

/** For each way, its server and the path of its table and of its nested page. */
const WAYS = {
  U: ["released", "/rows?as=builders", "/nested?as=builders"],
  "cm.update, builders": ["updates", "/rows?as=builders", "/nested?as=builders"],
  "cm.update, html": ["updates", "/rows?as=html", "/nested?as=html"],
  "by name": ["updates", "/rows?as=name", "/nested?as=name"],
  "one view of templates": ["views", "/views?rows=1000&as=html"],
  "a view for each row or branch": ["views", "/views?rows=1000&as=views", "/nested"],
};

/** For each work, the element to click, and which of a way's paths has it. */
const WORK = {
  "One cell of 1,000 rows": ["cell", 1],
  "Append a row": ["append", 1],
  "Replace all rows": ["replace", 1],
  "One number in 2,000 elements": ["cell", 2],
};

/** CPU against U, as measured once for LiveView 1.1.33 on OTP 25, with 20 clients and each server on one core. */
const LIVEVIEW = {
  "LiveView, keyed (not run here)": [0.9, 0.54, 1.43, 0.16],
  "LiveView, streams (not run here)": [0.04, 0.02, 2],
};

/** Gives the samples of CPU, and the bytes of one update, by way. */
async function measure(servers, [name, place]) {
  const ways = Object.keys(WAYS).filter((way) => WAYS[way][place]);
  const serverOf = (way) => servers[WAYS[way][0]];
  const clients = {};
  for (const way of ways)
    clients[way] = await openMany("toolips", serverOf(way).url, WAYS[way][place], CLIENTS);
  const take = (way) => changing(serverOf(way), clients[way], name, SAMPLE_MS);
  await interleave(ways, WARM_UP_ROUNDS, take);
  const cpu = await interleave(ways, ROUNDS, take);
  const bytes = {};
  for (const way of ways) {
    await clients[way][0].click(name);
    bytes[way] = Buffer.byteLength(clients[way][0].last);
  }
  await closeAll(Object.values(clients).flat());
  return { cpu, bytes };
}

export async function run() {
  buildRelease();
  const results = [];
  await withServers(["released", "updates", "views"], async (servers) => {
    for (const work of Object.values(WORK)) results.push(await measure(servers, work));
  });
  const head = ["", ...Object.keys(WORK)];
  const rowsOf = (ways, cell) =>
    ways.map((way) => [way, ...results.map((one) => (one.cpu[way] ? cell(one, way) : ""))]);
  const [all, others] = [Object.keys(WAYS), Object.keys(WAYS).slice(1)];
  const against =
    (yardstick) =>
    ({ cpu }, way) =>
      ratio(cpu[way], cpu[yardstick]);
  const theirs = Object.entries(LIVEVIEW).map(([way, ratios]) => [
    way,
    ...results.map((_, at) => (ratios[at] ? `${ratios[at]}×` : "")),
  ]);
  printTable(
    "Microseconds of server CPU",
    head,
    rowsOf(all, ({ cpu }, way) => figure(median(cpu[way]))),
  );
  printTable("CPU against U", head, [...rowsOf(others, against("U")), ...theirs]);
  printTable("CPU against the call by name", head, rowsOf(all.slice(-2), against("by name")));
  printTable(
    "Bytes of one update",
    head,
    rowsOf(all, ({ bytes }, way) => bytes[way].toLocaleString("en")),
  );
}
