// The same changes as in `toolips.mjs`, made by views. Their data is in `self.state`, so each is saved too.
import { body, button, div, html, route, Session, span, start, table, tbody, td, tr, view } from "toolips";
import { makeRows } from "../../render/data.mjs";

// The larger table is past the default limit on state.
const session = new Session({ limits: { events: 1_000_000, state: 8_000_000 } });
const shared = new Map();

function rowsOf(c) {
  const length = c.arg("rows", Number);
  if (!shared.has(length)) shared.set(length, JSON.parse(JSON.stringify(makeRows(length))));
  return shared.get(length);
}

const othersThan = (rows) => rows.map((row) => ({ ...row, id: row.id + rows.length }));

const cells = (row) => [
  td({ text: row.id }),
  td({ text: row.name }),
  td({ text: row.city }),
  td({ text: row.note }),
];
const Row = view("Row", ({ row }) => tr({ class: row.kind }, cells(row)));

/** How a page shows its rows. */
const BODIES = {
  views: (rows) => tbody(rows.map((row) => Row({ key: row.id, row }))),
  builders: (rows) => tbody(rows.map((row) => tr({ key: row.id, class: row.kind }, cells(row)))),
  html: (rows) =>
    html`<tbody>${rows.map(
      (row) =>
        html`<tr key=${row.id} class=${row.kind}><td>${row.id}</td><td>${row.name}</td><td>${row.city}</td><td>${row.note}</td></tr>`,
    )}</tbody>`,
  none: () => null,
};

const Table = view("Table", ({ initial, as }, self) => {
  const state = self.state(() => ({ rows: initial }));
  const { rows } = state;
  const local = self.local({ count: 0 });
  return [
    button("cell").on("click", () => {
      rows[initial.length / 2].note = `${++local.count}`;
    }),
    button("append").on("click", () =>
      rows.push({ ...initial[0], id: rows.length, note: `${++local.count}` }),
    ),
    button("trim").on("click", () => rows.splice(initial.length)),
    button("replace").on("click", () => {
      state.rows = ++local.count % 2 ? othersThan(initial) : initial;
    }),
    table("rows", BODIES[as](rows)),
  ];
});

/** The table page of `toolips.mjs`. As there, pages share their rows, and each has only its count. */
const SharedTable = view("SharedTable", ({ rows }, self) => {
  const state = self.state({ count: 0 });
  const note = (row) => (row.id === rows.length / 2 ? state.count : row.note);
  const line = (row) =>
    html`<tr key=${row.id} class=${row.kind}><td>${row.id}</td><td>${row.name}</td><td>${row.city}</td><td>${note(row)}</td></tr>`;
  return [
    button("cell").on("click", () => state.count++),
    table("rows", html`<tbody>${rows.map(line)}</tbody>`),
  ];
});

/** The calls by name that do the same. */
function byName(c) {
  const rows = rowsOf(c);
  let count = 0;
  const line = (row) => tr({ key: row.id, class: row.kind }, cells(row));
  const all = () =>
    rows.map((row) => (row.id === rows.length / 2 ? tr({ key: row.id }, td("note")) : line(row)));
  return body(
    button("cell").on("click", (cm) => cm.setText("note", ++count)),
    button("append").on("click", (cm) =>
      cm.append("rows", line({ ...rows[0], id: rows.length + count, note: `${++count}` })),
    ),
    button("trim").on("click", (cm) => cm.setChildren("rows", all())),
    table(tbody("rows", all())),
  );
}

/** Three levels of ten views, and in each innermost one two elements. One of those shows the count. */
const Branch = view("Branch", ({ depth, counter }) =>
  depth === 0
    ? div(span({ text: counter ? counter.count : "idle" }))
    : div(
        Array.from({ length: 10 }, (_, at) =>
          Branch({ depth: depth - 1, counter: at === 5 ? counter : null }),
        ),
      ),
);

const Nested = view("Nested", (_, self) => {
  const counter = self.state({ count: 0 });
  return [button("cell").on("click", () => counter.count++), Branch({ depth: 3, counter })];
});

export async function listen() {
  const app = [
    session,
    route("/views", (c) => body(Table({ initial: rowsOf(c), as: c.args.as }))),
    route("/table", (c) => body(SharedTable({ rows: rowsOf(c) }))),
    route("/byname", byName),
    route("/nested", () => body(Nested())),
  ];
  return (await start(app, { port: 0 })).url;
}
