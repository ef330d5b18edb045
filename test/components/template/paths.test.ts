// A template is written from compiled text, in one spelling for a live page and another elsewhere, or from its
// Components. All must agree.
import fc from "fast-check";
import { element, html, render } from "toolips/components";
import { expect, test } from "vitest";
import { awkward, parsed } from "../support.ts";
import { live, template } from "./support.ts";

const tag = fc.constantFrom(
  ..."div div span span b p a ul li pre table tbody tr td select option svg g button h1".split(" "),
);
const typed = (...sources) => fc.constantFrom(...sources).map((source) => ({ source, values: [] }));
const hole = (source, value) => value.map((one) => ({ source, values: [one] }));
const join = (parts) => ({
  source: parts.map(({ source }) => source).join(""),
  values: parts.flatMap(({ values }) => values),
});
const scalar = fc.oneof(awkward, fc.constantFrom(0, 7, true, false, null));

const attribute = fc.oneof(
  typed(" hidden", " id=x", ' id=""', " title='&lt;\"'", " data-x", ' href="javascript:x"', " value=v"),
  ...[
    " title=§",
    " id=§",
    " href=§",
    " disabled=§",
    " value=§",
    " key=§",
    ' key="k§"',
    ' class="a § b"',
    ' href="/§"',
    ' src="§x"',
    ' href="mailto:§"',
    ' href="java§"',
    ' href="docs/§"',
    ' style="top:§"',
  ].map((source) => hole(source, scalar)),
  hole(
    " onclick=§",
    fc.constantFrom(() => {}, null),
  ),
  hole(" ...§", fc.record({ title: scalar })),
  hole(" ...§", fc.constantFrom({ text: "t" }, { key: 1, onclick: () => {} }, null)),
  hole(" §", fc.constantFrom("hidden", "", false)),
);

const { nodes } = fc.letrec((tie) => ({
  nodes: fc.array(tie("node"), { maxLength: 3 }).map(join),
  node: fc.oneof(
    { maxDepth: 3 },
    typed("", "text", "\n  ", "&amp;", "<br>"),
    hole("§", scalar),
    hole(
      "§",
      tag.map((name) => element(name)),
    ),
    hole(
      "§",
      tie("nodes").map(({ source, values }) => template(source, ...values)),
    ),
    {
      weight: 5,
      arbitrary: fc
        .tuple(tag, fc.array(attribute, { maxLength: 2 }), tie("nodes"))
        .map(([name, attributes, inside]) => {
          const { source, values } = join([...attributes, { source: ">", values: [] }, inside]);
          return { source: `<${name}${source}</${name}>`, values };
        }),
    },
  ),
}));

function outcome(write) {
  try {
    return parsed(write().replace(/ data-toolips-(k|on)="[^"]*"/g, ""));
  } catch (error) {
    if (error.code !== "BAD_NESTING") throw error;
    return "refused";
  }
}

test("compiled text, a live page and `children` give the same tree, or all refuse", () => {
  let written = 0;
  fc.assert(
    fc.property(nodes, ({ source, values }) => {
      const make = () => template(`<div>${source}</div>`, ...values);
      const expected = outcome(() => render(make()));
      if (expected !== "refused") written++;
      expect(outcome(() => live(make()).html)).toEqual(expected);
      expect(outcome(() => render(make().children))).toEqual(expected);
      if (expected !== "refused") expect(live(make())).toEqual(live(make().children[0].copy()));
    }),
    { seed: 3, numRuns: 2000 },
  );
  expect(written).toBeGreaterThan(500);
});

test("a textarea and a pre are written as their builders write them, whatever comes first in them", () => {
  const inside = fc.array(
    fc.oneof(typed("a", "\n\nb"), hole("§", fc.oneof(scalar, fc.constant(["", "\n"])))),
    { maxLength: 3 },
  );
  fc.assert(
    fc.property(fc.constantFrom("textarea", "pre"), inside.map(join), (name, { source, values }) => {
      const make = () => template(`<${name} title=§ id=x>${source}</${name}>`, "t", ...values);
      expect(render(make())).toBe(render(make().children));
    }),
    { seed: 4, numRuns: 300 },
  );
});

test("call sites that meet in ever new orders keep their own text", () => {
  const sites = ["", "a", "<br>", "b".repeat(700), "§", "<i>§</i>", "§<u>§</u>§", "<hr hidden=§>"].map(
    (source) => {
      const strings = source.split("§");
      return Object.assign(strings, { raw: strings });
    },
  );
  const { markup } = fc.letrec((tie) => ({
    child: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom([null, ""], ["", ""], ["<", "&lt;"], [element("b"), "<b></b>"]),
      tie("list"),
    ),
    list: fc
      .array(tie("markup"), { maxLength: 6 })
      .map((all) => [all.map(([one]) => one), all.map(([, text]) => text).join("")]),
    markup: fc
      .tuple(fc.constantFrom(...sites), fc.boolean(), tie("child"))
      .map(([strings, hidden, [child, text]]) =>
        strings[0].startsWith("<hr")
          ? [html(strings, hidden), hidden ? "<hr hidden>" : "<hr>"]
          : [html(strings, ...strings.slice(1).map(() => child)), strings.join(text)],
      ),
  }));
  fc.assert(
    fc.property(markup, ([made, expected]) => {
      expect(render(made)).toBe(expected);
    }),
    { seed: 5, numRuns: 400 },
  );
});

test.each([
  ["§:§", ["javascript", "x"], "about:invalid"],
  ["§§", ["", "javascript:x"], "about:invalid"],
  ["§script:§", [" java", "x"], "about:invalid"],
  ["java§", ["script:x"], "about:invalid"],
  ["§/§", ["https://a.test", '"'], "https://a.test/&quot;"],
  ["mailto:§", ["javascript:x"], "mailto:javascript:x"],
  ["docs/§", ["javascript:x"], "docs/javascript:x"],
])("the URL %s is checked as a whole, with the values %j", (url, values, expected) => {
  expect(render(template(`<a href="${url}"></a>`, ...values))).toBe(`<a href="${expected}"></a>`);
});

test.each([
  ["<div ...§><b class=a id=b>§</b></div>", {}, "x"],
  ["<pre><b class=a id=§></b></pre>", "b"],
  ["<div ...§><table><tr><td>§</td></tr></table></div>", {}, "x"],
  ["<pre><table>§</table></pre>", element("tr")],
  ['<div ...§><b id="§§"></b></div>', {}, "", null],
  ['<textarea id="§§"></textarea>', "", ""],
])("%s is spelt as its builders spell it", (source, ...values) => {
  const make = () => template(source, ...values);
  expect(render(make())).toBe(render(make().children));
});

test("a live page leaves out a name that is joined from empty holes", () => {
  expect(live(template('<b id="§§"></b>', "", null)).html).toBe("<b></b>");
  expect(live(template('<b id="§§"></b>', '"', 0)).html).toBe('<b id="&quot;0"></b>');
});
