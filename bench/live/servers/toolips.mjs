import { body, button, h1, route, Session, start, table, tbody, td, tr } from "toolips";
import { makeRows } from "../../render/data.mjs";

// One client clicks faster than any person, so the limit on a page's events is raised.
const session = new Session({ limits: { events: 1_000_000 } });
const room = session.room("all");
const shared = new Map();

function counter() {
  let count = 0;
  const more = button("more", { text: "+1" }).on("click", (cm) => cm.setText("count", ++count));
  return body(h1("count", { text: "0" }), more);
}

function member(c) {
  session.page(c).join(room);
  return body(h1("count", { text: "0" }));
}

/** The middle row's note shows the count. Pages share their rows, so a page's heap is the toolkit's own. */
function rows(c) {
  const length = c.arg("rows", Number);
  if (!shared.has(length)) shared.set(length, makeRows(length));
  let list = shared.get(length);
  let count = 0;
  const note = (row) => (row.id === length / 2 ? td("cell", { text: count }) : td({ text: row.note }));
  const line = (row) =>
    tr(
      { key: row.id, class: row.kind },
      td({ text: row.id }),
      td({ text: row.name }),
      td({ text: row.city }),
      note(row),
    );
  const view = () => table("rows", tbody(list.map(line)));
  return body(
    button("rebuild").on("click", (cm) => {
      count++;
      cm.update(view());
    }),
    button("byname").on("click", (cm) => cm.setText("cell", ++count)),
    button("reverse").on("click", (cm) => {
      list = list.toReversed();
      cm.update(view());
    }),
    view(),
  );
}

export async function listen() {
  const app = [session, route("/counter", counter), route("/member", member), route("/table", rows)];
  return (await start(app, { port: 0 })).url;
}

export function broadcast(count) {
  room.broadcast((m) => m.setText("count", count));
}
