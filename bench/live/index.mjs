// Live updates, beside a bare ws server and liveviewjs.
import { interleave } from "../harness/contestant.mjs";
import { printRates, printTable } from "../harness/report.mjs";
import { closeAll, openMany } from "./clients.mjs";
import { broadcasting, clicking, serving, withServers } from "./work.mjs";

const ROUNDS = 21;
const WARM_UP_ROUNDS = 5;
const SAMPLE_MS = 200;

/** `entries` gives the server and the path for each name to print. Gives each name's last message. */
async function compare(servers, title, entries, pages, work) {
  const names = Object.keys(entries);
  const clients = {};
  for (const [name, [kind, path]] of Object.entries(entries)) {
    clients[name] = await openMany(kind, servers[kind].url, path, pages);
  }
  const take = (name) => work(servers[entries[name][0]], clients[name]);
  await interleave(names, WARM_UP_ROUNDS, take);
  printRates(title, await interleave(names, ROUNDS, take), names[0]);
  await closeAll(Object.values(clients).flat());
  return names.map((name) => [name, Buffer.byteLength(clients[name][0].last).toLocaleString("en")]);
}

async function measure(servers) {
  const on = (path, ...kinds) => Object.fromEntries(kinds.map((kind) => [kind, [kind, path]]));
  const click = (name) => (server, clients) => clicking(server, clients, name, SAMPLE_MS);

  const counters = on("/counter", "toolips", "ws", "liveviewjs");
  await compare(servers, "Counter round trips, 50 clients", counters, 50, click("more"));

  const tables = on("/table?rows=1000", "toolips", "liveviewjs");
  const sizes = await compare(
    servers,
    "One cell of a rebuilt table of 1,000 rows",
    tables,
    1,
    click("rebuild"),
  );
  printTable("The update of that cell", ["", "Bytes"], sizes);

  for (const [title, query] of [
    ["template", "?"],
    ["file", "?files&"],
  ]) {
    const paths = { "no callback": `/marked${query}`, live: `/marked${query}live` };
    const take = (name) => serving(servers.toolips, paths[name], SAMPLE_MS);
    await interleave(Object.keys(paths), WARM_UP_ROUNDS, take);
    printRates(
      `Serving a page of 1,000 ${title} rows`,
      await interleave(Object.keys(paths), ROUNDS, take),
      "no callback",
    );
  }

  const lengths = { "1,000 rows": ["toolips", "/table?rows=1000"], "10 rows": ["toolips", "/table?rows=10"] };
  await compare(servers, "One cell by name, with setText", lengths, 1, click("byname"));

  await compare(
    servers,
    "A broadcast to 1,000 pages",
    on("/member", "toolips", "ws"),
    1000,
    (server, clients) => broadcasting(server, clients, SAMPLE_MS),
  );
}

export const run = () => withServers(["toolips", "ws", "liveviewjs"], measure);
