// What a change costs when a view makes it, beside the hand-written call by name.
import { interleave } from "../harness/contestant.mjs";
import { figure, median, printTable, ratio } from "../harness/report.mjs";
import { heapOf } from "../heap/index.mjs";
import { closeAll, openMany } from "../live/clients.mjs";
import { sample, withServers } from "../live/work.mjs";

const ROUNDS = 15;
const WARM_UP_ROUNDS = 5;
const SAMPLE_MS = 150;
/** Appending stops at this many rows, and they are then taken off again. */
const MOST_APPENDED = 100;

/** For each work: the element to click, the page with views, and the server and page that it is compared with. */
const WORK = [
  [
    "one cell of 1,000 rows, each a view",
    "cell",
    "/views?rows=1000&as=views",
    "cm.setText",
    "/byname?rows=1000",
  ],
  [
    "one cell of 10,000 rows, each a view",
    "cell",
    "/views?rows=10000&as=views",
    "cm.setText",
    "/byname?rows=10000",
  ],
  ["appending a row to 1,000", "append", "/views?rows=1000&as=views", "cm.append", "/byname?rows=1000"],
  ["one number in 2,111 elements of nested views", "cell", "/nested", "cm.setText", "/byname?rows=1000"],
  [
    "one cell, the table being one view of templates",
    "cell",
    "/views?rows=1000&as=html",
    "cm.update",
    "/table?rows=1000",
  ],
];

async function cpuOf(server, client, name) {
  if (name !== "append") return (await sample(server, SAMPLE_MS, [() => client.click(name)])).cpu;
  const before = await server.ask("cpuTime");
  for (let count = 0; count < MOST_APPENDED; count++) await client.click(name);
  const cpu = ((await server.ask("cpuTime")) - before) / MOST_APPENDED;
  await client.click("trim");
  return cpu;
}

async function measure(servers) {
  const rows = [];
  for (const [work, name, path, call, otherPath] of WORK) {
    const isUpdate = call === "cm.update";
    const sides = {
      view: [servers.views, path, name],
      call: [isUpdate ? servers.toolips : servers.views, otherPath, isUpdate ? "rebuild" : name],
    };
    const clients = {};
    for (const [side, [server, at]] of Object.entries(sides))
      [clients[side]] = await openMany("toolips", server.url, at, 1);
    const take = (side) => cpuOf(sides[side][0], clients[side], sides[side][2]);
    await interleave(["view", "call"], WARM_UP_ROUNDS, take);
    const cpu = await interleave(["view", "call"], ROUNDS, take);
    if (name === "cell") clients.view.expect();
    await closeAll(Object.values(clients));
    rows.push([work, figure(median(cpu.view)), call, figure(median(cpu.call)), ratio(cpu.view, cpu.call)]);
  }
  printTable("Server CPU for one change", ["", "Views, µs", "Against", "µs", "Cost"], rows);
}

export async function run() {
  await withServers(["views", "toolips"], measure);
  // Both pages hold the same rows as state and the same HTML, but for the keys.
  const heap = async (as) =>
    (await heapOf("views", `/views?rows=1000&as=${as}`, [50], "cell", "toolips")).bytes[0];
  const [asViews, asElements, dataAlone] = [await heap("views"), await heap("builders"), await heap("none")];
  const rows = [
    ["its data, tracked and saved", figure(dataAlone / 1000)],
    ["that and its HTML, in one view", figure(asElements / 1000)],
    ["what being a view adds", figure((asViews - asElements) / 1000)],
  ];
  printTable("Heap for a row", ["", "Bytes"], rows);
}
