// What a view's change costs for a lone visitor, beside the call by name, and what a view holds. `updates` has a busy server.
import { interleave } from "../harness/contestant.mjs";
import { figure, median, printTable, ratio } from "../harness/report.mjs";
import { heapOf } from "../heap/index.mjs";
import { closeAll, openMany } from "../live/clients.mjs";
import { changing, withServers } from "../live/work.mjs";

const ROUNDS = 15;
const WARM_UP_ROUNDS = 5;
const SAMPLE_MS = 150;

/** For each work: the element to click, the page with views, and the call and the page that it is compared with. */
const WORK = {
  "one cell of 1,000 rows": ["cell", "/views?rows=1000&as=views", "cm.setText", "/byname?rows=1000"],
  "one cell of 10,000 rows": ["cell", "/views?rows=10000&as=views", "cm.setText", "/byname?rows=10000"],
  "appending a row to 1,000": ["append", "/views?rows=1000&as=views", "cm.append", "/byname?rows=1000"],
  "one number in 2,000 elements": ["cell", "/nested", "cm.setText", "/byname?rows=1000"],
};

async function measure({ views: server }) {
  const rows = [];
  for (const [work, [name, path, call, otherPath]] of Object.entries(WORK)) {
    const open = (at) => openMany("toolips", server.url, at, 1);
    const clients = { view: await open(path), call: await open(otherPath) };
    const take = (side) => changing(server, clients[side], name, SAMPLE_MS);
    await interleave(["view", "call"], WARM_UP_ROUNDS, take);
    const cpu = await interleave(["view", "call"], ROUNDS, take);
    await closeAll(Object.values(clients).flat());
    rows.push([work, figure(median(cpu.view)), call, figure(median(cpu.call)), ratio(cpu.view, cpu.call)]);
  }
  printTable("Server CPU for one change", ["", "Views, µs", "Against", "µs", "Cost"], rows);
}

export async function run() {
  await withServers(["views"], measure);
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
