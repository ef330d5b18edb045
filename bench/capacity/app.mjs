// The pages that index.mjs opens, and a route by which each process reports on itself.
import { body, button, h1, route, Session, table, td, tr } from "toolips";
import { RedisStore } from "toolips/redis";

const { CAPACITY_REDIS } = process.env;

export const session = new Session({ store: CAPACITY_REDIS ? new RedisStore(CAPACITY_REDIS) : undefined });

export const home = route("/", (c) => {
  const state = session.page(c).state({ count: 0 });
  const rows = Array.from({ length: c.arg("rows", Number, 0) }, (_, row) =>
    tr(
      { key: row },
      [0, 1, 2, 3].map((column) => td({ text: `Row ${row}, column ${column}` })),
    ),
  );
  return body(
    h1("count", { text: `${state.count}` }),
    button("more", { text: "+1" }).on("click", (cm) => cm.setText("count", ++state.count)),
    rows.length > 0 && table(rows),
  );
});

export function usage() {
  const { user, system } = process.cpuUsage();
  globalThis.gc();
  globalThis.gc();
  const after = process.cpuUsage();
  const { heapUsed, external, rss } = process.memoryUsage();
  const cpu = { before: user + system, after: after.user + after.system };
  return { pid: process.pid, heap: heapUsed + external, rss, cpu };
}

export const report = route("/usage", usage);
