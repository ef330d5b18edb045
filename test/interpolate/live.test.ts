// On a live page a file is written from compiled text where it can be, and otherwise parsed. Both must agree.
import fc from "fast-check";
import { button, div, element, html, interpolate, raw, render, style, tr, view } from "toolips";
import { expect, test } from "vitest";
import { TOP } from "../../src/components/html/nesting.ts";
import { outlineOf } from "../../src/components/render/outline.ts";
import { awkward, parsed } from "../components/support.ts";
import { live } from "../components/template/support.ts";
import { open, texts } from "../views/support.ts";
import { typed as placeholders } from "./support.ts";

const TAGS = "div span b p a ul li pre textarea table tbody tr td select option svg g button h1".split(" ");
const tag = fc.constantFrom(...TAGS);
const scalar = fc.oneof(awkward, fc.constantFrom(0, 7, true, null));
const typed = (...sources) => fc.constantFrom(...sources).map((source) => ({ source, values: [] }));
const hole = (source, value) => value.map((one) => ({ source, values: [one] }));
const join = (parts) => ({
  source: parts.map(({ source }) => source).join(""),
  values: parts.flatMap(({ values }) => values),
});
const handler = () => {};

/** Each value is a function that makes it afresh. */
function filled({ source, values }) {
  let count = 0;
  const text = source.replace(/[§¶]/g, (sign) => (sign === "¶" ? `v${count++}` : `\${v${count++}}`));
  return interpolate(text, Object.fromEntries(values.map((make, index) => [`v${index}`, make()])));
}

const constant = (arbitrary) => arbitrary.map((value) => () => value);
const attribute = fc.oneof(
  typed(" HIDDEN", " id=x", " key=k", " title='&lt;\"&copy;'"),
  ...[" lang=§", " id='§'", ' href="§"', ' class="a § b"', ' style="top:§"'].map((source) =>
    hole(source, constant(scalar)),
  ),
  hole(' onclick="§"', constant(fc.constantFrom(handler, null))),
);

const { nodes } = fc.letrec((tie) => ({
  nodes: fc.array(tie("node"), { maxLength: 3 }).map(join),
  node: fc.oneof(
    { maxDepth: 3 },
    typed("", "text", "\n", "&nbsp;", "<br/>", "<!-- note -->"),
    hole("§", constant(scalar)),
    hole(
      "§",
      tag.map((name) => () => [element(name), html`<tr></tr>`].slice(0, name === "tr" ? 2 : 1)),
    ),
    hole(
      "§",
      tie("nodes").map((inner) => () => filled(inner)),
    ),
    fc.tuple(fc.nat(2), tie("nodes"), tie("nodes")).map(([length, body, otherwise]) => ({
      source: `\${#each ¶ as item}${body.source}\${:else}${otherwise.source}\${/each}`,
      values: [() => Array(length).fill(0), ...body.values, ...otherwise.values],
    })),
    {
      weight: 6,
      arbitrary: fc
        .tuple(tag, fc.array(attribute, { maxLength: 2 }), tie("nodes"))
        .map(([name, attributes, inside]) => {
          const { source, values } = join([...attributes, { source: ">", values: [] }, inside]);
          return { source: `<${name}${source}</${name}>`, values };
        }),
    },
  ),
}));

/** The tree without the white space in tables, which may lie on either side of an implied tag. */
const treeOf = (text) =>
  parsed(text.replace(/(<\/?(?:table|tbody|tr)\b[^>]*>|<\/td>)\s+|\s+(?=<table)/g, "$1"));

test("a file's compiled text gives the tree and the callbacks that its Components give", () => {
  let compiled = 0;
  fc.assert(
    fc.property(nodes, ({ source, values }) => {
      const make = () => filled({ source: `<div>${source}</div>`, values });
      let expected: ReturnType<typeof live>;
      try {
        render(make());
        expected = live(div(make().children));
      } catch (error) {
        if (error.code === undefined) throw error;
        return;
      }
      if (outlineOf(make(), TOP, 0)) compiled++;
      const { html: text, callbacks } = live(div(make()));
      expect([treeOf(text), callbacks]).toEqual([treeOf(expected.html), expected.callbacks]);
      // The mirror reads only what a parser and the serializer would give back unchanged.
      const plain = text.replace(/ data-toolips-(on="click"|k="k")|(?<=<(pre|textarea)[^>]*>)\n(?!\n)/g, "");
      expect(live(raw(plain)).html.replaceAll('=""', "")).toBe(plain.replaceAll('=""', ""));
    }),
    { seed: 5, numRuns: 2000 },
  );
  expect(compiled).toBeGreaterThan(500);
});

test("rows of files and templates stay compiled in a file, and share its implied body", () => {
  const row = (id) => interpolate("<TR class='r' id=$id><td>&copy;</TD></tr>\n", { id });
  const page = interpolate("<table>$rows</table>", { rows: [row("a"), html`<tr></tr>`, tr()] });
  expect(outlineOf(page, TOP, 0)?.tag.name).toBe("table");
  expect(live(page).html).toBe(
    '<table><tbody><tr id="a" class="r"><td>©</td></tr>\n<tr></tr><tr></tr></tbody></table>',
  );
});

test("a file may be opened by one part and closed by another", () => {
  const [top, end] = [interpolate("<main><h1>$title</h1>", { title: "A" }), interpolate("</main>")];
  expect(live(interpolate("<div>$top<p>B</p>$end<hr></div>", { top, end })).html).toBe(
    "<div><main><h1>A</h1><p>B</p></main><hr></div>",
  );
});

test("a Style in a file's head is written there", () => {
  const page = interpolate("<!doctype html><head>$look</head><p>A", { look: style("p", { top: 0 }) });
  expect(live(page).html).toBe("<html><head><style>p{top:0}</style></head><body><p>A</p></body></html>");
});

test.each([
  ["compiled", "<ul>§</ul>", "li"],
  ["parsed", "<table>§</table>", "tr"],
])(
  "the rows of a block keep their elements, callbacks and views when they move: %s",
  async (_, around, tag) => {
    const Count = view("Count", (_props, self) => {
      const state = self.state({ count: 0 });
      return button({ class: "count", text: state.count, onclick: () => state.count++ });
    });
    const cell = '<button class="up" onclick="{{row.up}}">{{row.id}}</button>{{row.count}}';
    const row = `<${tag} key="{{row.id}}" class="row {{row.id}}">${tag === "tr" ? `<td>${cell}</td>` : cell}</${tag}>`;
    const source = placeholders(around.replace("§", `{{#each rows as row}}\n${row}\n{{/each}}`));
    const List = view("List", (_props, self) => {
      const state = self.state({ ids: ["a", "b", "c"] });
      const up = (id) => () => state.ids.unshift(...state.ids.splice(state.ids.indexOf(id), 1));
      return interpolate(source, { rows: state.ids.map((id) => ({ id, up: up(id), count: Count({}) })) });
    });
    const { tab } = await open(() => List({}));
    const first = tab.document.querySelector(".a");
    await tab.click(".a .count");
    await tab.click(".c .up");
    await tab.click(".b .up");
    await tab.click(".a .count");
    expect(texts(tab, ".row").join()).toBe("b0,c0,a2");
    expect(tab.document.querySelector(".a")).toBe(first);
  },
);
