// The app under soak, in a process of its own so that its heap can be weighed.
import { setImmediate, setTimeout } from "node:timers/promises";
import { body, button, Extension, p, route, Session, start } from "toolips";
import { plainCounter, ViewCounter } from "./counters.ts";

const faults: string[] = [];
const serials = new Map<string, number>();
const totals = { clicks: 0, opened: 0, closed: 0 };

class Faults extends Extension {
  override onError(error) {
    faults.push(`The server reported: ${error?.stack ?? error}`);
  }
  override onWarning(message) {
    faults.push(`The server warned: ${message}`);
  }
}

// Short waits and a small buffer, so that expiry, stalls and re-syncs all happen within the run.
const session = new Session({ timeout: 30_000, limits: { connect: 20_000, buffer: 100_000 } });

const hooks = {
  work: (_, count) => count % 3 === 0 && setImmediate(),
  counted(cm, count) {
    totals.clicks++;
    if (cm.event.detail !== count) faults.push(`Click ${cm.event.detail} ran as ${count}.`);
  },
};

const home = route("/", (c) => {
  const page = session.page(c);
  const name = c.arg("room") ?? "crawlers";
  const room = session.room<number>(name);
  totals.opened++;
  page.onClose(() => totals.closed++);
  page.join(room, { presence: { name }, onMessage: (cm, serial) => cm.setText("heard", serial) });
  page.every(60_000, (cm) => cm.setText("clock", Date.now()));
  return body(
    c.args.views ? ViewCounter(hooks) : plainCounter(page, hooks),
    p("heard"),
    p("clock"),
    p("bulk"),
    button("say").on("click", () => {
      serials.set(name, (serials.get(name) ?? 0) + 1);
      room.publish(serials.get(name));
    }),
    button("flood").on("click", (cm) => {
      for (const letter of "abcd") cm.setText("bulk", letter.repeat(50_000)).flush();
      cm.setText("bulk", "");
    }),
  );
});

const large = Buffer.alloc(16 * 1024 * 1024);
const app = { session, faults: new Faults(), home, large: route("/large", () => large) };
const server = await start(app, { host: "127.0.0.1", port: 0, limits: { stall: 20_000 } });

async function status(weigh: boolean) {
  for (let round = 0; weigh && round < 3; round++) {
    globalThis.gc();
    await setTimeout(20);
  }
  const { heapUsed, external, rss } = process.memoryUsage();
  return {
    ...totals,
    heap: heapUsed + external,
    rss,
    pages: session.pages.size,
    rooms: session.registry.rooms.size,
    sockets: process.getActiveResourcesInfo().filter((kind) => kind === "TCPSocketWrap").length,
    faults: faults.splice(0),
  };
}

process.on("message", async (ask: boolean | "pace") =>
  process.send(ask === "pace" ? ask : await status(ask)),
);
process.on("disconnect", () => process.exit());
process.send(server.url);
