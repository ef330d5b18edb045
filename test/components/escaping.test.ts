import fc from "fast-check";
import {
  a,
  button,
  div,
  element,
  form,
  iframe,
  img,
  input,
  link,
  meta,
  noscript,
  object,
  option,
  p,
  pre,
  render,
  safeUrl,
  script,
  select,
  style,
  svg,
  textarea,
  title,
} from "toolips/components";
import { expect, test } from "vitest";
import { awkward, carried, codeOf, parsed } from "./support.ts";

const always = (check) => fc.assert(fc.property(awkward, check), { seed: 7, numRuns: 400 });
const asText = (text) => (text === "" ? [] : [carried(text)]);

test.each([
  ["div", div],
  ["pre", pre],
  ["textarea", textarea],
  ["title", title],
  ["option", option],
])("any text in a %s comes back as that text", (tag, build) => {
  always((text) => {
    expect(parsed(render(build({ text })))).toEqual([[tag, {}, ...asText(text)]]);
    expect(parsed(render(build({}, "", text)))).toEqual([[tag, {}, ...asText(text)]]);
  });
});

test.each(["text", "title", "style", "script"])("any text in an SVG %s comes back as that text", (tag) => {
  always((text) => {
    expect(parsed(render(svg(svg[tag]({ text }))))).toEqual([["svg", {}, [tag, {}, ...asText(text)]]]);
  });
});

test.each(["title", "class", "id", "value", "data-x", "aria-label", "style"])(
  "any value of %s comes back as that value",
  (name) => {
    always((text) => {
      const expected = [["input", name === "id" && text === "" ? {} : { [name]: carried(text) }]];
      expect(parsed(render(input({ [name]: text })))).toEqual(expected);
      expect(parsed(render(input().set(name, text)))).toEqual(expected);
    });
  },
);

test("any value of a textarea or a select comes back as its value", () => {
  always((value) => {
    expect(parsed(render(textarea({ value })))).toEqual([["textarea", {}, ...asText(value)]]);
    const [[, , , chosen]] = parsed(render(select({ value }, option({ value: "other" }), option({ value }))));
    expect(chosen).toEqual(["option", { value: carried(value), selected: "" }]);
  });
});

test("any attribute name is refused or comes back as one attribute", () => {
  always((name) => {
    const code = codeOf(() => div({ [name]: "x" }));
    if (code !== "no error") expect(code).toBe("BAD_ATTRIBUTE");
    else expect(parsed(render(div({ [name]: "x" })))).toEqual([["div", { [name]: "x" }]]);
  });
});

test("any tag name is refused or comes back as that tag", () => {
  always((end) => {
    const code = codeOf(() => element(`x${end}`));
    if (code !== "no error") expect(code).toBe("BAD_TAG");
    else expect(parsed(render(element(`x${end}`)))).toEqual([[`x${end}`, {}]]);
  });
});

test("any value in a script's JSON arrives intact, and the page is whole", () => {
  always((text) => {
    for (const type of [null, "application/json"]) {
      const [[, , code], ...rest] = parsed(render(script({ type, text: JSON.stringify(text) }), p()));
      expect(JSON.parse(code)).toBe(text);
      expect(rest).toEqual([["p", {}]]);
    }
  });
});

test("no code ends its script or style, or a noscript around it", () => {
  always((text) => {
    for (const tag of ["script", "style"]) {
      const [one, ...rest] = parsed(render(element(tag, { text }), p()));
      expect([one.length <= 3, rest]).toEqual([true, [["p", {}]]]);
      const html = render(noscript(element(tag, { text })), p());
      expect(parsed(html, true).slice(1)).toEqual([["p", {}]]);
    }
  });
});

test("no CSS value ends its style element", () => {
  always((color) => {
    expect(parsed(render(style("p", { color }), p())).at(-1)).toEqual(["p", {}]);
    expect(render(style("p", { color })).slice(7, -8)).not.toContain("<");
  });
});

test("any Servable in srcdoc comes back as its HTML", () => {
  always((text) => {
    const [[, { srcdoc }]] = parsed(render(iframe({ srcdoc: p({ text }) })));
    expect(parsed(srcdoc)).toEqual([["p", {}, ...asText(text)]]);
  });
});

test("a script's code is unchanged unless it would end the element", () => {
  expect(render(script({ text: "a < b && c" }))).toBe("<script>a < b && c</script>");
  expect(render(script({ text: '"<script>"' }))).toBe('<script>"<script>"</script>');
});

test("a script that is not JavaScript or JSON is refused where it would have to change", () => {
  const build = (text) => () => render(script({ type: "text/plain", text }));
  expect(build("<b>")()).toBe('<script type="text/plain"><b></script>');
  for (const text of ["</script>", "<!--<script>", "</noscript>"])
    expect(codeOf(build(text))).toBe("UNSAFE_SCRIPT");
});

test("a script in annotation-xml is escaped unless a parser reads it as HTML", () => {
  for (const encoding of ["text/html", "html", "TEXT/HTML", "application/xhtml+xml", "text/html "]) {
    const inner = element("annotation-xml", { encoding }, script({ text: "<img>" }));
    for (const root of ["math", "svg"]) {
      expect(parsed(render(element(root, inner)))[0][2][2]).toEqual(["script", {}, "<img>"]);
    }
  }
});

test("text is refused where it would be code", () => {
  expect(codeOf(() => script({}, "x"))).toBe("UNSAFE_SCRIPT");
  expect(codeOf(() => element("style").push("x"))).toBe("UNSAFE_SCRIPT");
  expect(codeOf(() => render(script({}, div())))).toBe("UNSAFE_SCRIPT");
  for (const name of ["onclick", "ONCLICK", "onanything", "srcdoc"]) {
    expect(codeOf(() => iframe({ [name]: "x" }))).toBe("UNSAFE_ATTRIBUTE");
    expect(codeOf(() => iframe().set(name, "x"))).toBe("UNSAFE_ATTRIBUTE");
  }
  expect(codeOf(() => svg.set({ attributeName: "onclick" }))).toBe("UNSAFE_ATTRIBUTE");
  expect(codeOf(() => div({ "data-toolips-run": "[]" }))).toBe("BAD_ATTRIBUTE");
});

const spelt = fc
  .tuple(
    fc.constantFrom("javascript:", "vbscript:", "data:text/html,"),
    fc.constantFrom("", " ", "\x01", "\n\t"),
    fc.array(fc.tuple(fc.boolean(), fc.constantFrom("", "", "\t", "\n", "\r")), {
      minLength: 15,
      maxLength: 15,
    }),
  )
  .map(([scheme, start, changes]) => {
    const letters = [...scheme].map((one, at) => (changes[at][0] ? one.toUpperCase() : one) + changes[at][1]);
    return `${start}${letters.join("")}go()`;
  });

test.each([
  ["a href", (url) => a({ href: url })],
  ["a HREF", (url) => a().set("HREF", url)],
  ["form action", (url) => form({ action: url })],
  ["button formaction", (url) => button({ formaction: url })],
  ["iframe src", (url) => iframe({ src: url })],
  ["img src", (url) => img({ src: url })],
  ["object data", (url) => object({ data: url })],
  ["script src", (url) => script({ src: url })],
  ["SVG xlink:href", (url) => svg.a({ "xlink:href": url })],
  ["SVG set", (url) => svg.set({ attributeName: "href", to: url })],
  ["SVG animate", (url) => svg.animate({ attributeName: "href", values: `#a;${url}` })],
  ["meta refresh", (url) => meta({ "http-equiv": "refresh", content: `0; URL='${url}` })],
  ["named meta refresh", (url) => meta({ name: "x", "HTTP-EQUIV": "refresh", content: `0,${url}` })],
  ["meta made a refresh", (url) => meta({ name: "x", content: `0;${url}` }).set("http-equiv", "refresh")],
])("a script-running URL in %s is inert however it is spelt", (_, build) => {
  fc.assert(
    fc.property(spelt, (url) => {
      expect(render(build(url))).toContain("about:invalid");
      expect(render(build(url))).not.toContain("go()");
    }),
    { seed: 7 },
  );
});

test("any URL comes back as itself, unless a URL parser finds a script-running scheme in it", () => {
  always((href) => {
    const [[, attributes]] = parsed(render(a({ href })));
    const scheme = (url) => (URL.canParse(url) ? new URL(url).protocol : "");
    expect(attributes.href).toBe(/^(javascript|data):/.test(scheme(href)) ? "about:invalid" : carried(href));
  });
});

test("a data: URL passes only as media", () => {
  const url = "data:image/svg+xml,x";
  for (const shown of [
    img({ src: url }),
    link({ href: url }),
    svg.image({ href: url }),
    img({ srcset: url }),
  ]) {
    expect(render(shown)).toContain(url);
  }
  for (const run of [
    a({ href: url }),
    iframe({ src: url }),
    input({ formaction: url }),
    svg.use({ href: url }),
  ]) {
    expect(render(run)).toContain("about:invalid");
  }
  expect([safeUrl(url), safeUrl(url, true)]).toEqual(["about:invalid", url]);
});

test("a link keeps what looks like an entity, and a description what looks like a URL", () => {
  expect(parsed(render(a({ href: "?a=1&copy=2" })))).toEqual([["a", { href: "?a=1&copy=2" }]]);
  expect(render(meta({ name: "description", content: "5 javascript: tips" }))).toContain(
    "5 javascript: tips",
  );
});

test("a string equal to markup that was rendered earlier is still escaped", () => {
  expect(render(div({}, render(p())))).toBe("<div>&lt;p&gt;&lt;/p&gt;</div>");
});

test("long text is escaped as short text is, wherever a special character or a surrogate falls", () => {
  const entities = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;" };
  const run = fc
    .tuple(fc.constantFrom("a", "é", "я", "😀"), fc.nat(80))
    .map(([one, count]) => one.repeat(count));
  fc.assert(
    fc.property(fc.array(fc.oneof(run, awkward), { maxLength: 6 }), (parts) => {
      const text = parts.join("");
      expect(render(text)).toBe(carried(text).replace(/[&<>"\r]/g, (special) => entities[special]));
    }),
    { seed: 8, numRuns: 500 },
  );
});
