// Any string, in any place, by any way of writing, comes back as that value, or inert, or is refused.
import fc from "fast-check";
import { render } from "toolips/components";
import { markdown } from "toolips/interpolate";
import { describe, expect, test } from "vitest";
import { awkward, carried, codeOf, parsed } from "../components/support.ts";
import { live, template } from "../components/template/support.ts";
import { braced, saved, typed } from "./support.ts";

const strings = fc.oneof(
  awkward,
  fc.constantFrom("$v", braced("#{v}"), "*a*", "/script ", "lt;", "@import 'x'", 'l(a");}b{")'),
);
const always = (check, from = strings) =>
  fc.assert(
    fc.property(from, (value) => void check(value)),
    { seed: 11, numRuns: 150 },
  );
const asText = (text) => (text === "" ? [] : [carried(text)]);
const named = (source) => source.replaceAll("§", braced("#{v}"));

const WRITERS = {
  template: (source) => (v) => template(source, ...source.split("§").slice(1).fill(v)),
  file(source) {
    const file = saved("page.html", named(source));
    return (v) => file.interpolate({ v });
  },
  markdown: (source) => (v) => markdown(`<div>${named(source)}</div>`, { html: true, values: { v } }),
  "a loop around the markup"(source) {
    const file = saved(
      "page.html",
      typed(`{{#each rows as row}}${source.replaceAll("§", "{{row.v}}")}{{/each}}`),
    );
    return (v) => file.interpolate({ rows: [{ v }] });
  },
  "blocks around each hole"(source) {
    const hole = "{{#if no}}{{:else}}{{#each list as v}}{{v}}{{/each}}{{/if}}";
    const file = saved("page.html", typed(source.replaceAll("§", hole)));
    return (v) => file.interpolate({ no: [], list: [v] });
  },
};

/** The brackets, semicolons and at-rules that a CSS parser would see. */
function structureOf(css) {
  const hidden =
    /\\[\s\S]|\/\*[\s\S]*?(\*\/|$)|"(\\[\s\S]|[^"\\\n\r\f])*"?|'(\\[\s\S]|[^'\\\n\r\f])*'?|url\((?!\s*["'])(\\[\s\S]|[^)\\])*\)?/gi;
  return css.replace(hidden, "").replace(/[^{};@]/g, "");
}
const unescapeCss = (css) =>
  css.replace(/\\([\da-f]+) /g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));

describe.each(
  Object.keys(WRITERS).flatMap((way) => [
    [way, "static"],
    [way, "live"],
  ]),
)("by %s, on a %s page", (way, page) => {
  /** Gives a function from a value to the parsed tree. */
  function place(source, scripting = false) {
    const make = WRITERS[way](source);
    return (value) => {
      const tree = parsed(page === "live" ? live(make(value)).html : render(make(value)), scripting);
      return way === "markdown" ? tree[0][2].slice(2) : tree;
    };
  }

  test.each(["p", "pre", "textarea", "title", "option", "noscript", "template"])(
    "text in <%s> comes back",
    (tag) => {
      const fill = place(`<${tag}>§</${tag}><hr>`);
      always((text) =>
        expect(fill(text)).toEqual([
          [tag, {}, ...asText(text)],
          ["hr", {}],
        ]),
      );
    },
  );

  test("text does not join an entity that is typed before it", () => {
    const fill = place('<p title="&§">&§</p>');
    always((text) =>
      expect(fill(text)).toEqual([["p", { title: `&${carried(text)}` }, `&${carried(text)}`]]),
    );
  });

  test.each(['"§"', "'§'", "§", "'a§b§'", "a§"])("an attribute written as title=%s comes back", (value) => {
    const fill = place(`<p title=${value} lang=en></p>`);
    always((text) => {
      const title = value.replace(/["']/g, "").split("§").join(carried(text));
      expect(fill(text)).toEqual([["p", { title, lang: "en" }]]);
    });
  });

  test.each([
    '<a href="§"></a>',
    "<form action=§></form>",
    "<iframe src='§#x'></iframe>",
    '<object data="§"></object>',
    '<meta http-equiv="refresh" content="0;url=§">',
    '<svg><a xlink:href="§"></a></svg>',
    '<svg><set attributeName="href" to="§"></set></svg>',
  ])("no URL in %s runs script", (source) => {
    const fill = place(source);
    const scheme = fc.mixedCase(
      fc.constantFrom("javascript:", "java\tscript:", "vbscript:", "data:text/html,"),
    );
    const url = fc
      .tuple(fc.constantFrom("", " ", "\u0001\n"), scheme)
      .map((parts) => `${parts.join("")}payload`);
    always((text) => expect(JSON.stringify(fill(text))).toMatch(/^(?!.*payload).*about:invalid/), url);
    expect(JSON.stringify(fill("/a?b=1&copy=2"))).toContain("/a?b=1&copy=2");
  });

  test("a scheme split between the markup and a value is inert, and data: passes only as media", () => {
    expect(place('<a href="java§"></a>')("script:x")).toEqual([["a", { href: "about:invalid" }]]);
    expect(place('<img src="§"><a href="§"></a>')("data:image/png,x")).toEqual([
      ["img", { src: "data:image/png,x" }],
      ["a", { href: "about:invalid" }],
    ]);
  });

  test.each([
    ["<script>§</script>", (code) => code],
    ["<svg><script>§</script></svg>", (code) => code.slice(2)[0]],
  ])("a value arrives intact in %s", (around, inner) => {
    const fill = place(`${around.replace("§", `/"/; return [§, "§", '< §']`)}<hr>`);
    always((text) => {
      const [element, rule] = fill(text);
      expect([new Function(inner(element)[2])(), rule]).toEqual([
        [text, text, `< ${text}`],
        ["hr", {}],
      ]);
    });
  });

  test("a value arrives intact in inline JSON, even straight after a bracket", () => {
    const fill = place('<script type="application/ld+json">[§, "<§"]</script><hr>');
    always((text) => {
      const [[, , json], rule] = fill(text);
      expect([JSON.parse(json), rule]).toEqual([
        [text, `<${text}`],
        ["hr", {}],
      ]);
    });
  });

  test.each(["top:§", "top:1/§", "top:§*2", "top:ur§", "top:§§", "content:'§'", "background:url(§)"])(
    "a value cannot leave %s",
    (declaration) => {
      const fill = place(`<style>a{${declaration};left:0}§{}</style><p style="${declaration};left:0"></p>`);
      always((text) => {
        const [[, , css], [, attributes]] = fill(text);
        expect([structureOf(css), structureOf(attributes.style), Object.keys(attributes)]).toEqual([
          "{;}{}",
          ";",
          ["style"],
        ]);
      });
    },
  );

  test("a value in a CSS string comes back", () => {
    const fill = place('<style>a{content:"§"}</style>');
    always((text) => expect(unescapeCss(fill(text)[0][2])).toBe(`a{content:"${carried(text)}"}`));
  });

  test.each(["hx-on:click", "data-hx-on-click", "hx-vals", "@click.prevent", ":title", "x-data", "v-if"])(
    "a value stays its string's content in %s",
    (name) => {
      const fill = place(`<p ${name}="['§', &quot;§&quot;, \`$ §\`]"></p>`);
      always((text) => {
        const [[, attributes]] = fill(text);
        expect(new Function(`return ${attributes[name]}`)()).toEqual([text, text, `$ ${text}`]);
      });
    },
  );

  test("a conditional comment is filled as HTML, which no value leaves", () => {
    const make = WRITERS[way]('<!--[if mso]><td><a href="/§" title=§>§><![endif]--><hr>');
    always(
      (text) => {
        const written = page === "live" ? live(make(text)).html : render(make(text));
        const [, inside] = /<!--\[if mso\]><td>(.*?)<!\[endif\]--><hr>/s.exec(written) ?? [];
        expect(written.match(/--!?>/g)?.length).toBe(page === "live" ? undefined : 1);
        if (page === "live") return;
        const value = carried(text);
        expect(parsed(inside)).toEqual([["a", { href: `/${value}`, title: value }, `${value}>`]]);
      },
      fc.oneof(strings, fc.constantFrom("--", "--!", "-->", "<![endif]-->")),
    );
  });

  test("no value ends a noscript in a browser that runs scripts", () => {
    const fill = place('<noscript><style>a{top:§}</style><p title="§">§</p></noscript><hr>', true);
    always((text) => expect(fill(text).map(([tag]) => tag)).toEqual(["noscript", "hr"]));
  });

  test.each([
    ['<p onclick="§"></p>', "UNSAFE_ATTRIBUTE"],
    ["<p onclick=\"go('§')\"></p>", "UNSAFE_ATTRIBUTE"],
    ['<iframe srcdoc="§"></iframe>', "UNSAFE_ATTRIBUTE"],
    ['<script src="§"></script>', "UNSAFE_HOLE"],
    ['<base href="https://§/">', "UNSAFE_HOLE"],
    ['<script type="text/plain">§</script>', "UNSAFE_HOLE"],
  ])("%s is refused", (source, code) => {
    const fill = place(source);
    always((text) => expect(codeOf(() => fill(text))).toBe(code));
  });
});

describe("in Markdown's own syntax", () => {
  const inside = (source, v) => parsed(render(markdown(named(source), { values: { v } })))[0][2];

  test("text, code, titles and image descriptions come back", () => {
    always((text) => {
      const value = carried(text);
      expect(inside('a§ *b§* `c§` [d](/x "§") ![§](/y)', text)).toEqual([
        ...["p", {}, `a${value} `, ["em", {}, `b${value}`], " ", ["code", {}, `c${value}`], " "],
        ...[["a", { href: "/x", title: value }, "d"], " ", ["img", { src: "/y", alt: value }]],
      ]);
    });
  });

  test("a link's destination comes back, or is inert", () => {
    always((text) => {
      const [, , [, { href }]] = inside("[a](§)", text);
      expect([carried(text), "about:invalid"]).toContain(href);
      expect(URL.canParse(href) ? new URL(href).protocol : "").not.toMatch(/^(javascript|data):/);
    });
  });

  test("a visitor's Markdown makes only Markdown's own elements, and no URL that runs", () => {
    const syntax = fc.constantFrom(
      "[a](",
      "![a](",
      ")",
      "<javascript:x>",
      "[a]: ",
      "[a]",
      "\n\n",
      "```",
      "&#106;avascript:",
      "- [x] ",
      ' "',
    );
    const check = ([tag, attributes, ...children]) => {
      expect(tag).toMatch(/^(div|p|a|img|em|strong|code|pre|ul|ol|li|h\d|hr|br|blockquote|input)$/);
      for (const [name, value] of Object.entries(attributes)) {
        expect(name).toMatch(/^(href|src|alt|title|class|start|type|checked|disabled|aria-label)$/);
        if (name === "href" && URL.canParse(value))
          expect(new URL(value).protocol).not.toMatch(/^(javascript|data):/);
      }
      children.filter(Array.isArray).forEach(check);
    };
    always(
      (parts) => parsed(render(markdown(parts.join("")))).forEach(check),
      fc.array(fc.oneof(syntax, awkward)),
    );
  });
});

test.each(["$v", typed("{{#each list as v}}$v{{/each}}")])(
  "%s comes back from a JSON file and a JavaScript file",
  (hole) => {
    const [json, js] = [
      saved("a.json", `[${hole}, "${hole}"]`),
      saved("a.js", `return [${hole}, '${hole}']`),
    ];
    always((v) => {
      expect(JSON.parse(`${json.interpolate({ v, list: [v] })}`)).toEqual([v, v]);
      expect(new Function(`${js.interpolate({ v, list: [v] })}`)()).toEqual([v, v]);
    });
  },
);
