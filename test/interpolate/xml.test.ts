import fc from "fast-check";
import { SaxesParser } from "saxes";
import { div, html, render } from "toolips";
import { expect, test } from "vitest";
import { payloadOf } from "../../src/components/element/servable.ts";
import { awkward, codeOf, parsed } from "../components/support.ts";
import { live } from "../components/template/support.ts";
import { saved, typed } from "./support.ts";

/** The text and the attributes of each element. It throws unless the XML is well formed. */
function read(xml) {
  const elements = [];
  const open = [];
  const parser = new SaxesParser();
  const add = (text) => {
    if (open.length > 0) open.at(-1).text += text;
  };
  parser.on("opentag", ({ name, attributes }) => {
    open.push({ name, ...attributes, text: "" });
    elements.push(open.at(-1));
  });
  parser.on("closetag", () => open.pop());
  parser.on("text", add);
  parser.on("cdata", add);
  parser.write(`${xml}`).close();
  return elements;
}

const held = (text) => text.toWellFormed().replace(/[^\t\n\r -\ufffd]/g, "\ufffd");
const signs = fc.constantFrom(
  "]",
  "]]",
  ">",
  "]]>",
  "-",
  "--",
  "?>",
  "\u0018",
  "\uffff",
  "\r\n\t",
  "&amp;",
  "'",
);
const strings = fc.array(fc.oneof(signs, signs, awkward), { maxLength: 3 }).map((parts) => parts.join(""));

test.each(["{{a}}{{b}}", "{{#each list as one}}{{one}}{{/each}}"])(
  "any value of %s comes back, and leaves XML well formed",
  (hole) => {
    const source = `<?pi a="§"?><r><!--a-§-b--><!--§--><t a="§" b='§'>]]§></t><c><![CDATA[]]§>]]></c><c><![CDATA[]§]>§]]></c></r>`;
    const file = saved("a.xml", typed(source.replaceAll("§", hole)));
    fc.assert(
      fc.property(strings, strings, (a, b) => {
        const v = held(a) + held(b);
        expect(read(file.interpolate({ a, b, list: [a, b].filter(Boolean) })).slice(1)).toEqual([
          { name: "t", a: v, b: v, text: `]]${v}>` },
          { name: "c", text: `]]${v}>` },
          { name: "c", text: `]${v}]>${v}` },
        ]);
      }),
      { seed: 3, numRuns: 1000 },
    );
  },
);

test("XML Files nest without their prologs, and HTML is text", () => {
  const entry = saved("entry.xml", '<?xml version="1.0"?>\n<!DOCTYPE e [<!-- ]> -->]><e>$body</e>');
  const items = [entry.interpolate({ body: html`<b>&lt;</b>` }), saved("plain.atom", "<e/>"), "<"];
  const feed = saved("feed.atom", "<feed>$items</feed>").interpolate({ items });
  expect(`${feed}`).toBe("<feed><e>&lt;b&gt;&amp;lt;&lt;/b&gt;</e><e/>&lt;</feed>");
  expect(`${saved("a.rss", "<![CDATA[$a]]>").interpolate({ a: html`<br>` })}`).toBe("<![CDATA[<br>]]>");
});

test("a value in a tag must be a name", () => {
  const file = saved("a.xml", "<$tag/>");
  expect(`${file.interpolate({ tag: "a:b" })}`).toBe("<a:b/>");
  expect(codeOf(() => saved("a.xml", "<!DOCTYPE a [$v]><a/>").interpolate({ v: "]" }))).toBe("BAD_VALUE");
  for (const tag of ["a b", "", "1"]) expect(codeOf(() => file.interpolate({ tag }))).toBe("BAD_VALUE");
});

test("a filled SVG that is served alone stays well formed", () => {
  const { body } = payloadOf(saved("a.svg", "<svg>$v</svg>").interpolate({ v: "a\u0018" }));
  expect(read(body)).toEqual([{ name: "svg", text: "a\ufffd" }]);
});

test("the entities of an SVG's doctype are written out in a page", () => {
  const file = saved(
    "a.svg",
    `<?xml version="1.0"?><!DOCTYPE svg PUBLIC "a" "b" [<!ENTITY red 'fill:"&hue;"'><!ENTITY hue "red">
<!ENTITY dot "&#60;g/>"><!ENTITY secret SYSTEM "a.svg">]><svg style="&red;">&dot;&secret;<![CDATA[&hue;]]></svg>`,
  );
  const expected = [["div", {}, ["svg", { style: 'fill:"red"' }, ["g", {}], "&hue;"]]];
  expect(parsed(render(div(file)).replace(/<\?.*?>/, ""))).toEqual(expected);
  expect(parsed(live(div(file)).html)).toEqual(expected);
});

test("entities that hold themselves, or would grow without bound, are refused", () => {
  const laughs = Array.from({ length: 12 }, (_, at) => `<!ENTITY a${at} "${`&a${at + 1};`.repeat(10)}">`);
  const code = (declared) =>
    codeOf(() => render(saved("a.svg", `<!DOCTYPE svg [${declared}]><svg>&a0;</svg>`)));
  expect([code(laughs.join("")), code('<!ENTITY a0 "&a0;">')]).toEqual(["TOO_LARGE", "TOO_DEEP"]);
});
