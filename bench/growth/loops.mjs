// Callbacks that do something for each row of a page. Each is served at /INDEX?rows=N, and runs on a click of `go`.
import * as toolips from "toolips";

const { body, button, div, form, input, li, option, p, select, span, table, td, tr, ul, view } = toolips;

const field = (id, text = "old") => li(`row-${id}`, span(`text-${id}`, { text }), input(`field-${id}`));
const fields = (ids) =>
  ul(
    "list",
    ids.map((id) => field(id)),
  );
const choice = (id) => option(`option-${id}`, { value: id, text: id });
const radio = (id, value) => input(`${value}-${id}`, { type: "radio", name: `group-${id}`, value });
const each = (step) => (cm, ids) => {
  for (const id of ids) step(cm, id);
};
const rowsOf = (ids) => ids.map((id) => ({ id, name: `row ${id}`, done: false }));

const Cell = view?.("Cell", ({ text }) => span({ text }));
const Plain = view?.("Plain", ({ id, shared }) => li({ text: `${id} ${shared?.text}` }));
const Named = view?.("Named", ({ id }) => li(`row-${id}`, { text: id }));
const Nested = view?.("Nested", ({ id, shared }) => li(Cell({ text: `${id} ${shared.text}` })));
const Line = view?.("Line", ({ id, shared }) => tr(td(Cell({ text: `${id} ${shared.text}` }))));
const Frame = view?.("Frame", ({ content }) => body(content));
const Member = view?.("Member", ({ room }, self) => {
  self.onMount(() => void self.join(room, { onMessage() {} }));
  return li();
});

/** Rows that are views, and all read one value. */
function readers(Row, list) {
  return {
    views: true,
    page(ids, held) {
      held.shared = toolips.sharedState({ text: "old" });
      return list(ids.map((id) => Row({ key: id, id, shared: held.shared })));
    },
    go(_cm, _ids, { shared }) {
      shared.text = "new";
    },
  };
}

const bound = (id, text, run) =>
  li(
    `row-${id}`,
    button({ text }).on("click", run),
    input().on("change", () => {}),
  );

/** `edited` gives the names of the fields that the user has typed in. `inRow` clicks the first row's button instead. */
export const LOOPS = {
  "cm.update of each row": { page: fields, go: each((cm, id) => cm.update(field(id, "new"))) },
  "the same, from a button in a row": {
    inRow: true,
    page: (ids, { run }) => ul(ids.map((id) => bound(id, "old", run))),
    go: (cm, ids, { run }) => each((_, id) => cm.update(bound(id, "new", run)))(cm, ids),
  },
  "the same, with a long select edited": {
    page: (ids) => [fields(ids), select("pick", ids.map(choice))],
    edited: () => ["pick"],
    go: each((cm, id) => cm.update(field(id, "new"))),
  },
  "setText of each, all fields edited": {
    page: fields,
    edited: (ids) => ids.map((id) => `field-${id}`),
    go: each((cm, id) => cm.setText(`text-${id}`, "new")),
  },
  "remove each, all fields edited": {
    page: fields,
    edited: (ids) => ids.map((id) => `field-${id}`),
    go: each((cm, id) => cm.remove(`row-${id}`)),
  },
  "append each": { page: () => ul("list"), go: each((cm, id) => cm.append("list", field(id))) },
  "prepend each": { page: () => ul("list"), go: each((cm, id) => cm.insert("list", 0, field(id))) },
  "move each": {
    page: (ids) => [fields(ids), ul("other")],
    go: each((cm, id) => cm.move(`row-${id}`, "other")),
  },
  "append each option": { page: () => select("pick"), go: each((cm, id) => cm.append("pick", choice(id))) },
  "choose all options": {
    page: (ids) => select("pick", { multiple: true }, ids.map(choice)),
    go: (cm, ids) => cm.setValue("pick", ids.map(String)),
  },
  "tick a radio button in each row": {
    page: (ids) => form(ids.map((id) => div(radio(id, "yes"), radio(id, "no")))),
    go: each((cm, id) => cm.setValue(`yes-${id}`, true)),
  },
  "flush for each row of page.state": {
    page: (ids, { page }) => page.state({ rows: rowsOf(ids) }) && p("progress"),
    go: each((cm, id) => cm.setText("progress", id).flush()),
  },
  "the same, changing each row": {
    page: (ids, { page }) => page.state({ rows: rowsOf(ids) }) && p("progress"),
    go: each((cm, id) => {
      cm.page.state({}).rows[id].done = true;
      cm.setText("progress", id).flush();
    }),
  },
  "append each as a view": {
    views: true,
    page: () => ul("list"),
    go: each((cm, id) => cm.append("list", Plain({ id }))),
  },
  "the same, where a view gives the body": {
    views: true,
    frame: (content) => Frame({ content }),
    page: () => ul("list"),
    go: each((cm, id) => cm.append("list", Plain({ id }))),
  },
  "remove each view": {
    views: true,
    page: (ids) => ul(ids.map((id) => Named({ key: id, id }))),
    go: each((cm, id) => cm.remove(`row-${id}`)),
  },
  "each row's view runs": readers(Plain, ul),
  "the same, with a view in each": readers(Nested, ul),
  "the same, in a table": readers(Line, table),
  "each row's view joins a room": {
    views: true,
    page: () => ul("list"),
    go: (cm, ids, { room }) =>
      cm.update(
        "list",
        ids.map((key) => Member({ key, room })),
      ),
  },
};

export const addressOf = ({ inRow }) => (inRow ? ["row-0", ["button", 0, 1]] : ["go"]);
export const idsUpTo = (length) => Array.from({ length }, (_, id) => id);

export function app() {
  const session = new toolips.Session({ limits: { buffer: 2 ** 30 } });
  const routes = Object.values(LOOPS).map(({ page, go, frame = body }, index) =>
    toolips.route(`/${index}`, (c) => {
      const ids = idsUpTo(c.arg("rows", Number));
      const held = { page: session.page(c), room: session.room("all") };
      const run = (cm) => {
        go(cm, ids, held);
        cm.setText("end", "finished");
      };
      held.run = run;
      return frame([button("go").on("click", run), p("end"), page(ids, held)]);
    }),
  );
  return [session, ...routes];
}
