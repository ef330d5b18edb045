// The same table twice: as a live page, and as a static page with a script of plain DOM code.
import { readFileSync } from "node:fs";
import { body, button, h1, route, Session, script, start, table, tbody, td, tr } from "toolips";
import { answer } from "../harness/contestant.mjs";
import { makeRows } from "../render/data.mjs";

const ROWS = makeRows(1000);
const CHANGES = {
  create: () => ROWS,
  update: (rows) => rows.map((row, index) => (index % 10 ? row : { ...row, note: `${row.note}!` })),
  swap: (rows) => rows.with(1, rows[998]).with(998, rows[1]),
  clear: () => [],
};

const line = ({ id, kind, name, city, note }) =>
  tr({ key: id, class: kind }, td({ text: id }), td({ text: name }), td({ text: city }), td({ text: note }));

function live() {
  let rows = [];
  const buttons = Object.entries(CHANGES).map(([id, change]) =>
    button({ id }).on("click", (cm) => {
      rows = change(rows);
      cm.update(tbody("rows", rows.map(line)));
    }),
  );
  return body(buttons, table(tbody("rows")));
}

function plain() {
  const code = readFileSync(new URL("plain-dom.js", import.meta.url), "utf8");
  const buttons = Object.keys(CHANGES).map((id) => button({ id }));
  const data = script("data", { type: "application/json", text: JSON.stringify(ROWS) });
  return body(buttons, table(tbody("rows")), data, script({ type: "module", text: code }));
}

const counter = () =>
  body(
    h1("count"),
    button("more").on("click", (cm) => cm.setText("count", 1)),
  );
const app = [new Session(), route("/toolips", live), route("/plain", plain), route("/counter", counter)];

answer({ listen: async () => (await start(app, { port: 0 })).url });
