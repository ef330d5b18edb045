// The parsers that take a string and need no server.
import assert from "node:assert/strict";
import { parse } from "parse5";
import { SaxesParser } from "saxes";
import {
  body,
  button,
  div,
  html,
  markdown,
  parseHtml,
  render,
  route,
  span,
  style,
  toMarkdown,
} from "toolips";
import { mergeInlineStyle, parseInlineStyle } from "../../src/components/css/value.ts";
import { TOP } from "../../src/components/html/nesting.ts";
import { Output } from "../../src/components/render/output.ts";
import { writeAll } from "../../src/components/render/serialize.ts";
import { Reading } from "../../src/interpolate/files/reading.ts";
import { BUILT_IN } from "../../src/interpolate/files/rules.ts";
import { Source } from "../../src/interpolate/source.ts";
import { normalPath } from "../../src/server/request/target.ts";
import { PatternRouter } from "../../src/server/routing/router.ts";
import { Diff } from "../../src/session/mirror/diff.ts";
import { nodesOf } from "../../src/session/mirror/node.ts";
import { digestOf, markerOffsets, mayRepeatKeys, namesIn } from "../../src/session/mirror/scan.ts";
import { CSS, FRONT_MATTER, GFM, HTML, KEYS, MARKDOWN, PATTERN, SCRIPT, XML } from "./grammars.ts";
import type { Target } from "./targets.ts";

const HOSTILE = `"' x-bad=1 --></script></style></textarea></title><x-bad>\\`;
const values = () => ({
  text: HOSTILE,
  url: "javascript:1",
  number: -1,
  part: span({ text: HOSTILE }),
  user: { name: "$text" },
  "nav-bar": "",
  list: [1, HOSTILE],
});

/** Fails if a browser would read the hostile value as an element or an attribute. Pumped pages are skipped. */
export function assertInert(page: string) {
  if (page.length > 5000) return;
  const visit = (node) => {
    const names = [node.nodeName, ...(node.attrs ?? []).map(({ name }) => name)];
    assert(!names.includes("x-bad"), "A value became markup.");
    for (const child of (node.content ?? node).childNodes ?? []) visit(child);
  };
  visit(parse(page));
}

function file(kind: keyof typeof BUILT_IN, grammar: Target["grammar"]): Target {
  const { compiler, readsKinds } = BUILT_IN[kind];
  const run = (text: string) =>
    assertInert(render(new Source(text, "file", compiler("text/plain"), readsKinds).fill([values()])));
  return { grammar, run };
}

/** If a text is well formed with a plain word for each value, it must be so with any. */
function xml(text: string) {
  const source = new Source(text, "file", BUILT_IN.xml.compiler("application/xml"));
  const isWellFormed = (value: string) => {
    const filled = `${source.fill([{ ...values(), text: value, url: value, "nav-bar": value, list: [value, value] }])}`;
    const parser = new SaxesParser();
    let errors = 0;
    parser.ENTITIES.e = "";
    parser.on("error", () => errors++);
    if (filled.length < 5000) parser.write(filled).close();
    return errors === 0;
  };
  // Straight after an ampersand, a value is the name of an entity.
  if (!isWellFormed("a") || /&[#\w]*\$/.test(text)) return;
  for (const value of [`${HOSTILE}\u0018]]>?>`, "]", "]]", ">", "-"])
    assert(isWellFormed(value), "A value left the XML ill formed.");
}

function frontMatter(text: string) {
  const contents = { bytes: Buffer.from(text), trustedUntil: 0 };
  const origin = { path: "file", rules: BUILT_IN.html, options: {}, type: "text/html", isText: true };
  const reading = Reading.of(contents, origin);
  const { head, body, data } = reading.matter;
  assert(head + body === reading.text, "Text was lost.");
  assert.equal(Object.getPrototypeOf(data), Object.prototype, "The data has another prototype.");
  const size = JSON.stringify(data, (_, value) => (typeof value === "bigint" ? 0 : value)).length;
  assert(size < text.length * 50 + 2_000_000, "The data is out of proportion.");
  // With pieces of the head in it, a body may hold the hostile tag itself.
  if (!body.includes("x-bad")) assertInert(render(reading.fill([values()])));
}

function template(text: string) {
  const given = { ...values(), unknown: ({ children }) => div(children) };
  const parts = text.split(/\$\{?(\w+)\}?/);
  const strings = parts.filter((_, at) => at % 2 === 0);
  const holes = parts
    .filter((_, at) => at % 2)
    .map((name) => (Object.hasOwn(given, name) ? given[name] : name));
  const markup = html(Object.assign(strings, { raw: strings }), ...holes.slice(0, 20_000));
  assertInert(render(markup));
  render(markup.children);
}

function cssValue(text: string) {
  const look = div().style({ color: text, top: 0 });
  assert.equal(
    parseInlineStyle(look.get("style")).get("top"),
    "0",
    "A value swallowed the next declaration.",
  );
  assertInert(
    render(style("a", { color: text }), html`<style>a{b:${text};c:"${text}";d:url(${text})}</style>`),
  );
  mergeInlineStyle(text, [["top", "0"]]);
}

function pattern(text: string) {
  const [given, path = "/"] = text.split("\n");
  const router = new PatternRouter();
  const made = route(given, "");
  router.add(made);
  router.find("GET", "a.example.test", normalPath(path));
  router.delete(made);
}

/** The scanner reads only what a live render writes, so the input goes through one first. */
function mirror(text: string) {
  const live = (source: string) => writeAll([body(div(parseHtml(source)))], new Output(true), TOP, 0, 0);
  const whole = live(text);
  const [root] = nodesOf({ html: whole, bindings: [] }).nodes;
  const piece = { lead: "", open: root.open, content: root.content };
  const names = (node) => [node.name ?? [], node.children.map(names)];
  assert.deepEqual(names(root).flat(Number.POSITIVE_INFINITY), namesIn(whole));
  assert(root.html === whole, "Splitting changed the HTML.");
  for (const scan of [digestOf, mayRepeatKeys, markerOffsets]) scan(whole);
  const [other] = nodesOf({ html: live(text.slice(text.length >> 1)), bindings: [] }).nodes;
  const { edits } = new Diff(piece, { ...piece, content: other.content });
  assert(other.content !== piece.content || edits.length === 0, "Equal HTML gave edits.");
}

export const TEXT_TARGETS: Record<string, Target> = {
  "file-html": file("html", HTML),
  "file-svg": file("svg", HTML),
  "file-markdown": file("markdown", MARKDOWN),
  "file-css": file("css", CSS),
  "file-js": file("js", SCRIPT),
  "file-json": file("json", SCRIPT),
  "file-entities": file("svg", XML),
  "file-xml": { grammar: XML, run: xml },
  "file-text": file("text", MARKDOWN),
  markdown: {
    grammar: MARKDOWN,
    run: (text) => assertInert(render(markdown(`${text}<x-bad>`, { headingIds: true }))),
  },
  gfm: {
    grammar: GFM,
    run: (text) =>
      assertInert(
        render(markdown(`${text}<x-bad>`, { gfm: true, highlight: (code) => code, values: values() })),
      ),
  },
  "front-matter": { grammar: FRONT_MATTER, run: frontMatter },
  "to-markdown": { grammar: HTML, run: (text) => toMarkdown(parseHtml(text)) },
  template: { grammar: HTML, run: template },
  "css-value": { grammar: { ...CSS, start: ["«value»«value*»"] }, run: cssValue },
  selector: {
    grammar: { ...CSS, start: ["«selector»"] },
    run: (text) => render(style(text, { top: 0, "&:hover": { top: 0 } }), style("a", { [text]: { top: 0 } })),
  },
  keys: { grammar: KEYS, run: (text) => render(button().bindClient(text, (cl) => cl.log("a"))) },
  pattern: { grammar: PATTERN, run: pattern, largest: 16_000 },
  mirror: { grammar: HTML, run: mirror },
};
