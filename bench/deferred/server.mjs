// One page, plain and live, whose list is there at once or after a second.
import { setTimeout as sleep } from "node:timers/promises";
import { body, button, defer, h1, li, p, route, Session, start, ul } from "toolips";
import { answer } from "../harness/contestant.mjs";

const list = (length) => ul(Array.from({ length }, (_, text) => li({ text })));

function page(c) {
  let count = 0;
  const more = button("more", { text: "+1" });
  if ("live" in c.args) more.on("click", (cm) => cm.setText("count", ++count));
  const slow = (signal) => sleep(1000, list(10), { signal });
  const part = "slow" in c.args ? defer(slow, { fallback: p({ text: "Loading…" }) }) : list(10);
  return body(h1("count", { text: 0 }), more, list(100), part);
}

answer({ listen: async () => (await start([new Session(), route("/", page)], { port: 0 })).url });
