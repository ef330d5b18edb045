// The app of the soak's second part. A worker may be killed, so it writes all that it does to a file.
import { appendFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { body, Extension, p, route, Session } from "toolips";
import { RedisStore } from "toolips/redis";
import { plainCounter, ViewCounter } from "./counters.ts";

const { SOAK_REDIS, SOAK_LEDGER } = process.env;
const note = (...entry) => appendFileSync(SOAK_LEDGER, `${JSON.stringify(entry)}\n`);

class Ledger extends Extension {
  override onError(error, c) {
    // The socket that asked for it is on a worker that has stopped since, and its browser connects again.
    if (error?.code === "STOPPED" && c.headers["x-toolips-revival"]) return;
    note("fault", `A worker reported at ${c?.path}: ${error?.stack ?? error}`);
  }
  override onWarning(message) {
    note("warning", message);
  }
}

export const ledger = new Ledger();
export const session = new Session({ store: new RedisStore(SOAK_REDIS, { timeout: 10_000, lease: 6000 }) });
const room = session.room("all");

const hooks = {
  /** A click's `value` says how long it takes. */
  work(cm) {
    note("ran", `${cm.page.id} ${cm.event.detail}`, process.pid);
    return cm.event.value && setTimeout(Number(cm.event.value));
  },
  counted(cm, count) {
    if (cm.event.detail !== count) note("fault", `Click ${cm.event.detail} ran as ${count}.`);
  },
};

export const home = route("/", (c) => {
  const page = session.page(c).join(room, { presence: {} });
  return body(c.args.views ? ViewCounter(hooks) : plainCounter(page, hooks), p("heard"));
});

export const members = route("/members", async () => `${(await room.members()).length}`);
