import {
  body,
  button,
  div,
  Extension,
  element,
  head,
  html,
  htmlDocument,
  interpolate,
  li,
  option,
  p,
  raw,
  render,
  route,
  SERVABLE,
  Session,
  select,
  style,
  table,
  td,
  tr,
  ul,
} from "toolips";
import { describe, expect, test } from "vitest";
import { saved } from "../interpolate/support.ts";
import { serveLive } from "../support/live.ts";
import { serve } from "../support/serve.ts";
import { fetchPage, wire } from "../support/wire.ts";

/** A Servable that is good for one pass, and counts its runs. */
function once(...items) {
  const left = items.values();
  const servable = { runs: 0, [SERVABLE]: () => ++servable.runs && left };
  return servable;
}

const go = (callback = () => {}) => button("go").on("click", callback);
const textOf = async (server) => (await fetch(server.url)).text();

const PLACES = {
  "an element": (it) => div(it),
  "the top of a template": (it) => html`${it}`,
  "a template": (it) => html`<section>${it}</section>`,
  "a spread": (it) => html`<section ...${{ children: [it] }} />`,
  "a file": (it) => interpolate("<section>$it</section>", { it }),
  "the top of a file": (it) => interpolate("$it<hr>", { it }),
  "a file in a table": (it) => table(tr(td()), interpolate("<tr><td>$it</td></tr>", { it })),
  "an option": (it) => select({ value: "fig" }, option(it)),
  "another Servable": (it) => once(it),
};

describe.each(Object.entries(PLACES))("a Servable of one's own in %s runs once", (_, place) => {
  test("when it is rendered, and on a plain page", async () => {
    const [first, second] = [once("fig"), once("fig")];
    const server = await serve([new Session(), route("/", () => place(second))]);
    expect([render(place(first)), await textOf(server)]).toEqual(Array(2).fill(render(place(["fig"]))));
    expect([first.runs, second.runs]).toEqual([1, 1]);
  });

  test("on a live page", async () => {
    const it = once("fig");
    const server = await serve([new Session(), route("/", () => [place(it), go()])]);
    expect([await textOf(server), it.runs]).toEqual([expect.stringContaining("fig"), 1]);
  });

  test.each([
    ["update", (cm, content) => cm.update("box", content)],
    ["update of the element", (cm, content) => cm.update(html`<div id="box">${content}</div>`)],
    ["setChildren", (cm, content) => cm.setChildren("box", content)],
    ["append", (cm, content) => cm.append("box", content)],
  ])("in %s", async (_, change) => {
    const it = once("fig");
    const { url } = await serveLive(() => [div("box"), go((cm) => change(cm, place(it)))]);
    const operations = await (await wire(url)).ask("go");
    expect([JSON.stringify(operations), it.runs]).toEqual([expect.stringContaining("fig"), 1]);
  });

  test("in a client callback", () => {
    const it = once("fig");
    const made = button().onClient("click", (cl) => cl.append("box", place(it)));
    expect([render(made), it.runs]).toEqual([expect.stringContaining("fig"), 1]);
  });
});

test.each([
  ...Object.entries(PLACES).filter(([name]) => name !== "an option"),
  ["a compressed part", (it) => div(it).compress()],
  ["handed-out Components", (it) => [html`<p></p>`].map((markup) => markup.children[0].push(it) && markup)],
  ["a document", (it) => htmlDocument({}, it)],
])("a callback in %s makes the page live", async (_, place) => {
  const made = [go, () => html`<b id="go" onclick=${() => {}}></b>`];
  made.push(() => html`<b id="go" ...${{ onclick() {} }}></b>`);
  made.push(() => interpolate('<b id="go" onclick="$run"></b>', { run() {} }));
  for (const make of made) {
    const inner = once(make());
    const server = await serve([new Session(), route("/", () => place(inner))]);
    expect([await textOf(server), inner.runs]).toEqual([
      expect.stringContaining('data-toolips-on="click"'),
      1,
    ]);
  }
});

test("a page with no callback is written as it is without a Session", async () => {
  const page = () => [
    interpolate("<!-- kept --><P CLASS='a'>&copy; $x", { x: raw("<br/>") }),
    html`<table>${[html`<tr class="a" id="b" key="1"></tr>`]}</table>`,
  ];
  expect(await textOf(await serve([new Session(), route("/", page)]))).toBe(render(page()));
});

describe("an onRender hook before the Session", () => {
  async function edited(edit, page) {
    const hook = Object.assign(new (class extends Extension {})(), {
      onRender(_, rendering) {
        rendering.html = edit(rendering.html);
      },
    });
    return wire((await serve([hook, new Session(), route("/", page)])).url);
  }
  const reader = (name) => go((cm) => cm.log(cm.get(name).text));

  test("has its edit sent as it made it, and known to the page", async () => {
    const client = await edited(
      (text) =>
        text.replace("colour", "color").replace("</body>", "<!-- stamp --><P ID=foot>&copy; us</body>"),
      () => body(p("word", { text: "colour" }).style(style(".a", { top: 0 })), reader("foot")),
    );
    expect(client.page.html).toMatch(
      /\.a\{top:0\}.*data-toolips-page.*<\/head>.*color<.*<!-- stamp --><P ID=foot>/,
    );
    expect(await client.ask("go")).toEqual([["log", "© us"]]);
  });

  test("may remove and reorder elements, and each keeps its own callback", async () => {
    const item = (name) => li({ key: name, text: name }).on("click", (cm) => cm.log(name));
    const client = await edited(
      (text) => text.replace(/(<li.*?<\/li>)(<li.*?<\/li>)(<li.*?<\/li>)/, "$3$2"),
      () => body(ul("list", ["a", "b", "c"].map(item))),
    );
    expect(client.page.html.match(/<li.*<\/li>/)[0]).toBe(
      ["c", "b"].map((name) => `<li data-toolips-k="${name}" data-toolips-on="click">${name}</li>`).join(""),
    );
    for (const name of "bc")
      expect(await client.ask(["list", [`li=${name}`, 0, 1]])).toEqual([["log", name]]);
  });

  test("edits each chunk of a streamed page, whose own bindings stay", async () => {
    const session = new Session();
    const hook = Object.assign(new (class extends Extension {})(), {
      onRender(_, rendering) {
        rendering.html = rendering.html.replaceAll("colour", "color");
      },
    });
    const home = route("/", async (c) => {
      session.page(c).on("click", (cm) => cm.log(cm.get("one").text, cm.get("two").text));
      c.write(p("one", { text: "colour" }));
      await c.flush();
      return p("two", { text: "colours" });
    });
    const client = await wire((await serve([hook, session, home])).url);
    expect(client.page.html).toMatch(
      /^<!doctype html><html data-toolips-on="click">.*>color<.*>colors<\/p><\/body><\/html>$/,
    );
    expect(await client.ask([0])).toEqual([["log", "color", "colors"]]);
  });

  test("that only reads leaves no trace", async () => {
    const page = () => body(go());
    const plain = await fetchPage((await serve([new Session(), route("/", page)])).url);
    const { page: read } = await edited((text) => text, page);
    expect(read.html.replace(read.token, "")).toBe(plain.html.replace(plain.token, ""));
  });
});

describe("the author's head stays when a page gets a callback", () => {
  const DOCTYPE = '<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Strict//EN">';
  const start = `${DOCTYPE}<html><head><title>Mine</title>`;
  test.each([
    ["a file", () => saved("page.html", `${start}</head><body>$go</body></html>`).interpolate(go())],
    ["a file with no html tag", () => interpolate(`${DOCTYPE}\n<title>Mine</title>$go`, go())],
    [
      "a file that begins with another",
      () => interpolate("$top$go", { top: raw(`${start}</head><body>`) }, go()),
    ],
    ["raw text", () => [raw(start), go()]],
    [
      "a template",
      () => html`<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Strict//EN"><title>Mine</title>${go()}`,
    ],
  ])("in %s", async (_, page) => {
    const text = await textOf(await serve([new Session(), route("/", page)]));
    expect(text.slice(0, text.indexOf("<script"))).toBe(start);
  });

  test("in an html element, while content with none of its own gets a charset and a viewport", async () => {
    const heads = [];
    for (const page of [element("html", head(), body(go())), body(go()), htmlDocument({}, go())]) {
      const text = await textOf(await serve([new Session(), route("/", page)]));
      heads.push([text.startsWith("<!doctype html><html"), text.match(/<meta/g)?.length ?? 0]);
    }
    expect(heads).toEqual([
      [true, 0],
      [true, 2],
      [true, 2],
    ]);
  });
});
