// How the server's time and memory grow with ten times the work.
import { interleave, withContestants } from "../harness/contestant.mjs";
import { figure, median, printTable, ratio } from "../harness/report.mjs";
import { closeAll, openMany } from "../live/clients.mjs";
import { broadcasting, clicking, sample, withServers } from "../live/work.mjs";
import { eachRow } from "./each-row.mjs";

const ROUNDS = 5;
const SAMPLE_MS = 200;
const WARM_UP_MS = 1500;

/** A row of the table. `times` holds the samples of the small size and of the large. */
function row(label, size, times, memory) {
  const [small, large] = Object.values(times);
  const sizes = `${figure(size)} to ${figure(size * 10)}`;
  const growth = memory ? `${(memory[1] / memory[0]).toFixed(1)}×` : "";
  return [
    label,
    sizes,
    figure(median(small) / 1000),
    figure(median(large) / 1000),
    ratio(large, small),
    growth,
  ];
}

function rendering(label, kind, size) {
  const names = [`${kind} ${size}`, `${kind} ${size * 10}`];
  return withContestants(new URL("worker.mjs", import.meta.url), names, async (workers) => {
    for (const name of names) await workers[name].ask("time", WARM_UP_MS * 1000);
    const times = await interleave(names, ROUNDS, (name) => workers[name].ask("time", SAMPLE_MS * 1000));
    return row(label, size, times, await Promise.all(names.map((name) => workers[name].ask("memory"))));
  });
}

/** `pages` gives the path and the number of pages for a size. Each size has a server of its own. */
function live(label, size, pages, work) {
  const measure = async (servers) => {
    const clients = [];
    const memory = [];
    for (const [index, server] of servers.entries()) {
      const [path, count] = pages(size * 10 ** index);
      await closeAll(await openMany("toolips", server.url, path, Math.min(count, 50)));
      const before = await server.ask("liveHeap");
      clients.push(await openMany("toolips", server.url, path, count));
      memory.push((await server.ask("liveHeap")) - before);
    }
    const take = async (index) => (await work(servers[index], clients[index])).cpu;
    const times = await interleave([0, 1], ROUNDS, take);
    await closeAll(clients.flat());
    return row(label, size, times, memory);
  };
  return withServers(["toolips"], (small) =>
    withServers(["toolips"], (large) => measure([small.toolips, large.toolips])),
  );
}

export async function run() {
  await eachRow();
  if (process.env.LOOPS) return;
  const table = (rows) => [`/table?rows=${rows}`, 5];
  const reverse = (server, [client]) => sample(server, SAMPLE_MS, [() => client.click("reverse")]);
  const rows = [
    await rendering("builders, rows", "builders", 1000),
    await rendering("builders, rows", "builders", 10_000),
    await rendering("html, rows", "html", 1000),
    await rendering("html, rows", "html", 10_000),
    await rendering("File.interpolate, rows", "file", 10_000),
    await rendering("Markdown, sections", "markdown", 500),
    await live("cm.update of one cell, rows", 1000, table, (server, [client]) =>
      clicking(server, [client], "rebuild", SAMPLE_MS),
    ),
    await live("reversing a keyed list, rows", 1000, table, reverse),
    await live(
      "a broadcast, pages in the room",
      400,
      (count) => ["/member", count],
      (server, clients) => broadcasting(server, clients, SAMPLE_MS),
    ),
  ];
  printTable("Ten times the work", ["", "Size", "CPU, ms", "Tenfold, ms", "Time", "Memory"], rows);
}
