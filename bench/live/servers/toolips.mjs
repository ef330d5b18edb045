import { body, button, h1, html, interpolate, route, Session, start, table, tbody, td, tr } from "toolips";
import { makeRows } from "../../render/data.mjs";

// One client clicks faster than any person, so the limit on a page's events is raised.
const session = new Session({ limits: { events: 1_000_000 } });
const room = session.room("all");
const shared = new Map();
const ROW = "<tr class='$kind'><td>$id</td><td>$name</td><td>$city</td><td>$note</td></tr>";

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

/** The same table from templates or files. With `live`, its last element has a callback. */
function marked(c) {
  const [length, isLive] = [1000, c.args.live !== undefined];
  if (!shared.has(length)) shared.set(length, makeRows(length));
  let count = 0;
  const note = (row) => (row.id === length / 2 ? count : row.note);
  const line =
    c.args.files === undefined
      ? (row) =>
          html`<tr key=${row.id} class=${row.kind}><td>${row.id}</td><td>${row.name}</td><td>${row.city}</td><td>${note(row)}</td></tr>`
      : (row) => interpolate(ROW, row);
  const view = () => html`<table id="rows"><tbody>${shared.get(length).map(line)}</tbody></table>`;
  const rebuild = (cm) => {
    count++;
    cm.update(view());
  };
  return html`<body>${view()}<button id="rebuild" onclick=${isLive && rebuild}></button></body>`;
}

export async function listen() {
  const app = [
    session,
    route("/counter", counter),
    route("/member", member),
    route("/table", rows),
    route("/marked", marked),
  ];
  return (await start(app, { port: 0 })).url;
}

export function broadcast(count) {
  room.broadcast((m) => m.setText("count", count));
}

/** What the Session takes its pages to hold. */
export const counted = () => session.stats?.().bytes ?? 0;

export function closeUnconnected() {
  for (const page of session.pages.values()) if (!page.connected) page.close();
}
