import { body, p, render, route, Session, view } from "toolips";
import { visit } from "toolips/testing";
import { DataTable } from "toolips/ui";
import { expect, test } from "vitest";
import { Journal } from "../support/live.ts";

const columns = [
  { field: "name", title: "Name" },
  { field: "size", title: "Size" },
];
const parts = Array.from({ length: 45 }, (_, at) => ({
  id: at + 1,
  name: `Part ${at + 1}`,
  size: at % 7,
  cost: at,
}));
const NAMES = "tbody td:first-child";
const sortBy = (column) => `th:nth-child(${column}) button`;

const open = (build, path = "/", journal = new Journal()) =>
  visit({ session: new Session(), journal, home: route("/", () => body(build())) }, path);
const table = (props) => () => DataTable({ label: "Parts", columns, rows: parts, ...props });

function database(asked = [], all = parts) {
  return async (query) => {
    asked.push(query);
    const found = all.filter(({ name }) => name.includes(query.filter));
    return { rows: found.slice(query.offset, query.offset + query.pageSize), total: found.length };
  };
}

async function download(tab) {
  const got = { text: "", parts: 0, isWhole: false };
  tab.document.addEventListener("ui:file-part", ({ detail }) => {
    got.text += detail.text;
    got.parts++;
  });
  tab.document.addEventListener("ui:file-end", () => Object.assign(got, { isWhole: true }));
  await tab.click(".ui-table-download");
  await tab.until(() => got.isWhole || tab.has("[role=alert]"));
  return got;
}

test("an array is paged, sorted and filtered, and a new order or filter starts at the first page", async () => {
  await using tab = await open(table({}));
  for (let turn = 0; turn < 3; turn++) await tab.click(".ui-table-next");
  expect(tab.text("[role=status]")).toBe("41–45 of 45");
  await tab.click(sortBy(1));
  expect(tab.texts(NAMES).slice(0, 3)).toEqual(["Part 1", "Part 2", "Part 3"]);
  await tab.click(sortBy(1));
  expect(tab.texts("[aria-sort=descending]")).toEqual(["Name"]);
  await tab.click(".ui-table-next");
  await tab.fill("[type=search]", " 44 PÁRT");
  expect(tab.texts(NAMES)).toEqual(["Part 44"]);
  await tab.fill("[type=search]", "nothing");
  expect(tab.text("[role=status]")).toBe("No rows match the filter");
  expect(tab.url.search).toBe("");
});

test.each([
  [
    [10, null, -2, Number.NaN, 3n],
    ["-2", "3", "10", "", "NaN"],
    ["10", "3", "-2", "", "NaN"],
  ],
  [
    ["1.5", "", "-1", "1.25", "-2"],
    ["-2", "-1", "1.25", "1.5", ""],
    ["1.5", "1.25", "-1", "-2", ""],
  ],
  [
    ["b", "Z", 7, "Ä"],
    ["7", "Ä", "b", "Z"],
    ["Z", "b", "Ä", "7"],
  ],
  [
    [new Date(864e5), new Date("x"), new Date(0)],
    ["1970-01-01", "1970-01-02", ""],
    ["1970-01-02", "1970-01-01", ""],
  ],
])("values of kind %# sort by what they mean, with blanks last", async (names, up, down) => {
  await using tab = await open(table({ rows: names.map((name) => ({ name })), sort: { field: "name" } }));
  expect(tab.texts(NAMES)).toEqual(up);
  await tab.click(sortBy(1));
  expect(tab.texts(NAMES)).toEqual(down);
});

test("the filter sees only what the columns show, and a cell's text stays text", async () => {
  const rows = [{ name: "<b>Bold</b>", size: 1, secret: "hidden" }];
  await using tab = await open(
    table({ rows, columns: [columns[0], { ...columns[1], format: () => "small" }] }),
  );
  await tab.fill("[type=search]", "small");
  expect(tab.texts(NAMES)).toEqual(["<b>Bold</b>"]);
  await tab.fill("[type=search]", "hidden");
  expect(tab.texts(NAMES)).toEqual([]);
});

test("the address follows the table, and a reload shows the same rows", async () => {
  await using tab = await open(table({ address: "parts", pageSize: 5 }), "/?other=1");
  await tab.fill("[type=search]", "1");
  await tab.click(sortBy(2));
  await tab.click(sortBy(2));
  await tab.click(".ui-table-next");
  const names = tab.texts(NAMES);
  await tab.until(() => tab.url.searchParams.has("parts.page"));
  expect(Object.fromEntries(tab.url.searchParams)).toEqual({
    other: "1",
    "parts.filter": "1",
    "parts.sort": "size",
    "parts.order": "desc",
    "parts.page": "2",
  });
  await tab.reload();
  expect([tab.texts(NAMES), tab.value("[type=search]")]).toEqual([names, "1"]);
});

test.each(["sort=cost", "sort=size", "sort=constructor", "page=-1", "page=1e3", "page=0", "filter=x"])(
  "a function never gets %s, which the table does not offer",
  async (args) => {
    const asked = [];
    const props = { columns: [columns[0], { ...columns[1], sortable: false }], filter: false };
    await using tab = await open(table({ ...props, rows: database(asked), address: true }), `/?${args}`);
    await tab.idle();
    expect(asked).toEqual([{ sort: undefined, filter: "", page: 1, pageSize: 20, offset: 0 }]);
  },
);

test("a page past the end shows the last one, and Previous goes on from there", async () => {
  await using tab = await open(table({ rows: database(), address: true }), "/?page=999");
  await tab.idle();
  expect(tab.text("[role=status]")).toBe("41–45 of 45");
  await tab.click(".ui-table-previous");
  await tab.idle();
  expect(tab.text("[role=status]")).toBe("21–40 of 45");
});

test("a function that fails is logged, tells the visitor nothing of why, and can be tried again", async () => {
  const journal = new Journal();
  const answers = [parts, { rows: parts.slice(0, 1), total: "1" }];
  await using tab = await open(table({ rows: async () => answers.shift() }), "/", journal);
  await tab.idle();
  expect(tab.text("[role=alert]")).toBe("The rows could not be loaded.");
  expect(`${journal.errors}`).toContain("must give { rows, total }");
  await tab.click(".ui-table-problem button");
  await tab.idle();
  expect(tab.texts(NAMES)).toEqual(["Part 1"]);
});

test("a selection lasts through pages, and loses the rows that are gone", async () => {
  const Parts = view("Parts", (_, self) => {
    const state = self.state({ rows: parts.slice(0, 5), keys: [] });
    const onSelect = (keys) => Object.assign(state, { keys });
    return [
      table({ rows: state.rows, pageSize: 2, onSelect })(),
      p("keys", { text: state.keys.join() }).on("click", () => state.rows.shift()),
    ];
  });
  await using tab = await open(Parts);
  await tab.check('[aria-label="Select Part 1"]');
  await tab.click(".ui-table-next");
  await tab.check("thead input");
  expect([tab.text("keys"), tab.text("[role=status]")]).toEqual(["1,3,4", "3–4 of 5 · 3 selected"]);
  await tab.uncheck('[aria-label="Select Part 4"]');
  expect(tab.checked("thead input")).toBe(false);
  await tab.click("keys");
  await tab.check('[aria-label="Select Part 5"]');
  expect(tab.text("keys")).toBe("3,5");
});

test("with selected, the app decides what is ticked", async () => {
  await using tab = await open(table({ selected: [2], onSelect() {} }));
  await tab.click('[aria-label="Select Part 1"]');
  expect([1, 2].map((id) => tab.checked(`[aria-label="Select Part ${id}"]`))).toEqual([false, true]);
});

test("the CSV keeps formulas as text, and numbers as numbers", async () => {
  const names = ["=1+1", "+1", "-1+2", "@A1", " =1", "\t1", "＝1", 'a,"b"\nc', "-2.5", null];
  const rows = names.map((name) => ({ name, size: -3 }));
  const shown = [{ field: "name", title: "=Name" }, columns[1], { title: "Actions", cell: () => "Edit" }];
  await using tab = await open(table({ rows, columns: shown, csv: true }));
  const cells = ["'=1+1", "'+1", "'-1+2", "'@A1", "' =1", `"'\t1"`, "'＝1", '"a,""b""\nc"', "-2.5", ""];
  expect((await download(tab)).text).toBe(
    `\ufeff'=Name,Size\r\n${cells.map((one) => `${one},-3\r\n`).join("")}`,
  );
});

test("the CSV has every row of a function that passes the filter, in parts", async () => {
  const all = Array.from({ length: 5000 }, (_, id) => ({
    id,
    name: (id % 2 ? "odd" : "😀").repeat(60),
    size: id,
  }));
  await using tab = await open(table({ rows: database([], all), csv: true }));
  await tab.fill("[type=search]", "😀");
  const { text, parts } = await download(tab);
  expect(parts).toBeGreaterThan(2);
  const lines = all.filter(({ id }) => id % 2 === 0).map(({ name, size }) => `${name},${size}\r\n`);
  expect(text === `\ufeffName,Size\r\n${lines.join("")}`).toBe(true);
});

test("a download that fails half way saves nothing, and says so", async () => {
  const rows = ({ page }) => (page === 1 ? { rows: parts, total: 99 } : Promise.reject(new Error("Gone")));
  await using tab = await open(table({ rows, csv: true }));
  expect((await download(tab)).isWhole).toBe(false);
  expect(tab.text("[role=alert]")).toBe("The download failed.");
});

test.each([
  [{ rows: undefined }, "rows must be an array, a Load of one or a function, but undefined came"],
  [{ pageSize: 0 }, "pageSize must be a whole number from 1, but 0 came"],
  [{ rows: [{ name: "No id" }], onSelect() {} }, "Name another field with rowKey"],
])("%o is refused", (props, why) => {
  expect(() => render(table(props)())).toThrow(why);
});

test("a formatted column is downloaded and aligned as it shows, and sorted by sortBy", async () => {
  const rows = [
    { id: 1, owner: 0, at: 0, cents: 150 },
    { id: 2, owner: 1, at: 864e5, cents: 99 },
  ];
  const name = ({ owner }) => ["Zoë", "Ada"][owner];
  const shown = [
    { field: "owner", title: "Owner", format: name, sortBy: name },
    { field: "at", title: "Day", format: ({ at }) => new Date(at).toISOString().slice(0, 10) },
    {
      field: "cents",
      title: "Price",
      format: ({ cents }) => `CHF ${cents / 100}`,
      csv: ({ cents }) => cents / 100,
    },
  ];
  await using tab = await open(table({ rows, columns: shown, csv: true, sort: { field: "owner" } }));
  expect((await download(tab)).text).toBe(
    "\ufeffOwner,Day,Price\r\nAda,1970-01-02,0.99\r\nZoë,1970-01-01,1.5\r\n",
  );
  expect(tab.texts("th.ui-end")).toEqual(["Price"]);
});

test("a table follows a Load: it waits, fails, tries again and shows the rows", async () => {
  const runs = [];
  const Parts = view("Parts", (_, self) => {
    const rows = self.load(
      "parts",
      [],
      () => new Promise((resolve, reject) => runs.push({ resolve, reject })),
    );
    return table({ rows, csv: true })();
  });
  await using tab = await open(() => Parts());
  expect([tab.text("[role=status]"), tab.has(".ui-table-download:disabled")]).toEqual(["Loading…", true]);
  runs[0].reject(new Error("Down"));
  await tab.idle().catch(() => {});
  await tab.until(() => tab.has("[role=alert]"));
  await tab.click(".ui-table-problem button");
  await tab.until(() => runs.length === 2);
  runs[1].resolve(parts.slice(0, 2));
  await tab.idle();
  expect(tab.texts(NAMES)).toEqual(["Part 1", "Part 2"]);
  expect((await download(tab)).text).toContain("Part 2,1");
});
