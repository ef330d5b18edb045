// What a connected page holds on the server's heap. Each figure comes from a fresh process.
import { figure, printTable } from "../harness/report.mjs";
import { closeAll, openMany } from "../live/clients.mjs";
import { withServers } from "../live/work.mjs";

/** The heap for each page, at each of some rising counts. With `click`, each page has been updated once. */
export function heapOf(kind, path, counts, click, protocol = kind) {
  return withServers([kind], async ({ [kind]: server }) => {
    const add = async (count) => {
      const added = await openMany(protocol, server.url, path, count);
      if (click) for (const client of added) await client.click(click);
      return added;
    };
    // The first pages load and compile code, which is not theirs.
    const first = await add(counts[0] / 5);
    const before = await server.ask("liveHeap");
    const inBudget = async () => (kind === "toolips" ? await server.ask("counted") : 0);
    const countedBefore = await inBudget();
    const clients = [];
    const bytes = [];
    for (const count of counts) {
      clients.push(...(await add(count - clients.length)));
      bytes.push(((await server.ask("liveHeap")) - before) / count);
    }
    const counted = ((await inBudget()) - countedBefore) / clients.length;
    await closeAll([...first, ...clients]);
    return { bytes, counted, html: first[0].htmlBytes };
  });
}

const kib = (bytes) => figure(bytes / 1024);

export async function run() {
  const counters = [];
  for (const kind of ["toolips", "ws", "liveviewjs"]) {
    const { bytes, counted } = await heapOf(kind, "/counter", [1000, 10_000]);
    counters.push([kind, ...bytes.map(kib), counted ? kib(counted) : ""]);
  }
  printTable(
    "KiB of heap for an idle counter page",
    ["", "At 1,000 pages", "At 10,000 pages", "In the budget"],
    counters,
  );

  const tables = [];
  for (const [label, kind, click, path = "/table?rows=1000"] of [
    ["toolips, as served", "toolips"],
    ["toolips, after cm.update", "toolips", "rebuild"],
    ["toolips, after cm.setText", "toolips", "byname"],
    ["toolips, as one view of templates, after it ran again", "views", "cell"],
    ["the same, with the rows in its state and its record", "views", "cell", "/views?rows=1000&as=html"],
    ["liveviewjs", "liveviewjs"],
  ]) {
    const protocol = kind === "views" ? "toolips" : kind;
    const { bytes, counted, html } = await heapOf(kind, path, [100], click, protocol);
    tables.push([
      label,
      kib(bytes[0]),
      html ? `${figure(bytes[0] / html)}×` : "",
      counted ? kib(counted) : "",
    ]);
  }
  printTable(
    "Heap for a page with a table of 1,000 rows",
    ["", "KiB", "Against its HTML", "In the budget"],
    tables,
  );
}
