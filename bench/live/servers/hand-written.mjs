// Four changes to a page, each made by hand in three ways. It uses only what the first release has.
import { makeRows } from "../../render/data.mjs";

const LENGTH = 1000;
const ROWS = JSON.parse(JSON.stringify(makeRows(2 * LENGTH)));
/** Replacing all rows goes back and forth between these, which share no key. */
const SETS = [ROWS.slice(0, LENGTH), ROWS.slice(LENGTH)];
const TEN = Array.from({ length: 10 }, (_, at) => at);

export function handWritten(toolips) {
  const { body, button, div, html, route, Session, span, start, table, tbody, td, tr } = toolips;
  const cells = (row) => [td({ text: row.id }), td({ text: row.name }), td({ text: row.city })];
  const built = (row, note = td({ text: row.note })) =>
    tr({ key: row.id, class: row.kind }, cells(row), note);
  const marked = (row) =>
    html`<tr key=${row.id} class=${row.kind}><td>${row.id}</td><td>${row.name}</td><td>${row.city}</td><td>${row.note}</td></tr>`;
  const TABLES = {
    builders: (rows) => table("rows", tbody(rows.map((row) => built(row)))),
    html: (rows) => html`<table id="rows"><tbody>${rows.map(marked)}</tbody></table>`,
  };

  function updatedRows(show) {
    let [rows, count] = [SETS[0], 0];
    const changes = {
      cell: () => rows.with(LENGTH / 2, { ...rows[LENGTH / 2], note: `${++count}` }),
      append: () => [...rows, { ...rows[0], id: rows.length, note: `${++count}` }],
      trim: () => rows.slice(0, LENGTH),
      replace: () => SETS[++count % 2],
    };
    const buttons = Object.entries(changes).map(([name, change]) =>
      button(name).on("click", (cm) => {
        rows = change();
        cm.update(show(rows));
      }),
    );
    return body(buttons, show(rows));
  }

  function namedRows() {
    let count = 0;
    const all = (rows) => rows.map((row, at) => built(row, at === LENGTH / 2 ? td("note") : undefined));
    return body(
      button("cell").on("click", (cm) => cm.setText("note", ++count)),
      button("append").on("click", (cm) =>
        cm.append("rows", built({ ...ROWS[0], id: LENGTH + count, note: `${++count}` })),
      ),
      button("trim").on("click", (cm) => cm.setChildren("rows", all(SETS[0]))),
      button("replace").on("click", (cm) => cm.setChildren("rows", all(SETS[++count % 2]))),
      table(tbody("rows", all(SETS[0]))),
    );
  }

  /** Three levels of ten, and two elements at each end. One of those shows the count. */
  const BRANCHES = {
    builders: (depth, count) =>
      depth === 0
        ? div(count === undefined ? span({ text: "idle" }) : span("count", { text: count }))
        : div(TEN.map((at) => BRANCHES.builders(depth - 1, at === 5 ? count : undefined))),
    html: (depth, count) =>
      depth === 0
        ? html`<div><span>${count ?? "idle"}</span></div>`
        : html`<div>${TEN.map((at) => BRANCHES.html(depth - 1, at === 5 ? count : undefined))}</div>`,
  };

  function nested(as) {
    let count = 0;
    const show = () => div("tree", (BRANCHES[as] ?? BRANCHES.builders)(3, count));
    const change = (cm) => {
      count++;
      if (as === "name") cm.setText("count", count);
      else cm.update(show());
    };
    return body(button("cell").on("click", change), show());
  }

  const app = [
    new Session({ limits: { events: 1_000_000 } }),
    route("/rows", ({ args }) => (args.as === "name" ? namedRows() : updatedRows(TABLES[args.as]))),
    route("/nested", ({ args }) => nested(args.as)),
  ];
  return { listen: async () => (await start(app, { port: 0 })).url };
}
