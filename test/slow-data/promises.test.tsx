import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import {
  body,
  boundary,
  button,
  context,
  defer,
  div,
  exportSite,
  HttpError,
  html,
  htmlDocument,
  interpolate,
  markdown,
  option,
  p,
  render,
  renderAsync,
  route,
  SERVABLE,
  Session,
  select,
  span,
  style,
  table,
  td,
  title,
  tr,
  view,
} from "toolips";
import { describe, expect, onTestFinished, test } from "vitest";
import { open, texts, withLimit } from "../views/support.ts";
import { later, reading, site } from "./support.ts";

const soon = (value) => nextTurn(value);
const failing = async (message = "down") => {
  throw new Error(message);
};
const Theme = context("light");
const Label = view("Label", (_, self) => span({ text: self.use(Theme), id: self.id("label") }));
const Card = view("Card", ({ children, aside }) => div({ class: "card" }, children, aside));
const red = style(".red", { color: "red" });

/** Each is built twice: with its values as they are, and with promises of them. */
const TREES = {
  builders: (as) => div(as(p({}, as("a < b"), as(1), as(null))), [as([p(), as(p())])]),
  "a template": (as) => html`<p>${as("<")}</p><${Card}>${as(p())}</${Card}>`,
  JSX: (as) => {
    const Item = ({ n }) => as(<li>{as(n)}</li>);
    return (
      <ul>
        {[1, 2].map((n) => (
          <Item key={n} n={n} />
        ))}
        <>{as("x")}</>
      </ul>
    );
  },
  "a file's values": (as) =>
    interpolate("<table>$rows</table><p>$text</p>", { rows: as(tr(td())), text: as("<") }),
  Markdown: (as) => markdown("# Hi $who\n\n$box", { values: { who: as("*Ada*"), box: as(div()) } }),
  "a table": (as) => table(as(tr(td())), tr(td()), as([tr(as(td()))])),
  "a select": (as) => select({ value: "b" }, as([option({ text: "a" }), option({ text: "b" })])),
  "a document": (as) => htmlDocument({ head: as(title({}, as("T"))) }, as(body(as(p().style(red))))),
  contexts: (as) =>
    div(Label(), Theme.provide("dark", Label(), as([Label(), Theme.provide("dim", as(Label()))]), Label())),
  "a view's props": (as) => {
    const Aside = () => as(p());
    return <Card aside={<Aside />}>{as(div(as(Label())))}</Card>;
  },
  "a boundary": (as) => boundary({ failed: () => "failed" }, div(as(Label()))),
  "a Servable of the app's own": (as) =>
    div({}, { [SERVABLE]: () => as(p({}, { [SERVABLE]: () => as("own") })) }),
};

describe.each(Object.entries(TREES))("promises in %s", (_, build) => {
  test("give what their values would, in renderAsync and in a route with and without a Session", async () => {
    expect(await renderAsync(build(soon))).toBe(render(build((value) => value)));
    for (const extensions of [() => [], () => [new Session()]]) {
      const expected = await site(() => build((value) => value), extensions()).text();
      expect(await site(() => build(soon), extensions()).text()).toBe(expected);
    }
  });

  test("and on a live page", async () => {
    const live = async (as) => {
      const session = new Session();
      const text = await site((c) => session.page(c) && build(as), [session]).text();
      return text.replace(/<script.*?<\/script>/, "");
    };
    expect(await live(soon)).toBe(await live((value) => value));
  });
});

test("all promises are waited for at once, and what one brings begins before the others end", async () => {
  const [first, second] = [later(), later()];
  const inner = { [SERVABLE]: () => soon().then(() => first.resolve("first") ?? "inner") };
  const answer = site(() => div(first, second)).text();
  second.resolve(p({}, inner));
  expect(await answer).toBe("<div>first<p>inner</p></div>");
});

test("views and the app's own Servables run once, before and after a promise", async () => {
  const ran = [];
  const Noted = view("Noted", ({ n }) => void ran.push(n));
  const own = (n) => ({ [SERVABLE]: () => void ran.push(n) });
  const build = () => div(Noted({ n: 1 }), own("a"), soon([Noted({ n: 2 }), own("b")]), Noted({ n: 3 }));
  await site(build, [new Session()]).text();
  await site(build).text();
  await renderAsync(build());
  expect(ran.sort().join("")).toBe("111222333aaabbb");
});

test("a callback in awaited content makes the page live, and a view shows awaited children again", async () => {
  const Box = view("Box", ({ children }, self) => {
    const state = self.state({ count: 0 });
    return [button("more", { text: state.count }).on("click", () => state.count++), children];
  });
  const { tab } = await open(() => body(soon(Box({}, soon(p({ text: "kept" }))))));
  await tab.click("more");
  expect(texts(tab, "button,p")).toEqual(["1", "kept"]);
});

test("a view shows the promises in a list that it is given, and in that list's records", async () => {
  const Slow = async ({ text }) => soon(p({ text }));
  const Panels = view("Panels", ({ actions, tabs }) => [actions, tabs.map(({ content }) => content)]);
  const unread = {
    get content() {
      return "c";
    },
    get costly() {
      throw new Error("It was read.");
    },
  };
  const build = () => (
    <Panels actions={[<Slow text="a" />]} tabs={[{ content: <Slow text="b" /> }, unread]} />
  );
  expect(await renderAsync(build())).toBe("<p>a</p><p>b</p>c");
  expect(await site(build, [new Session()]).text()).toContain("<p>a</p><p>b</p>c");
});

test("a page that is built once serves many requests", async () => {
  const page = div(soon(p()));
  const { text } = site(() => page);
  expect([...(await Promise.all([text(), text()])), await text()]).toEqual(
    Array(3).fill("<div><p></p></div>"),
  );
});

test("a list of promises answers as the list of their values", async () => {
  expect(await site(() => [soon(p()), soon("<")]).text()).toBe("<p></p>&lt;");
  expect(await site(() => [soon({ a: 1 }), 2]).text()).toBe('[{"a":1},2]');
  expect((await site(() => [failing()]).ask()).status).toBe(500);
});

test("chunks keep their order, whether or not the flush is awaited", async () => {
  const [first, third] = [later(), later()];
  const { ask } = site((c) => {
    c.write(p(first));
    void c.flush();
    c.write(p({ text: 2 }));
    void c.flush();
    return p(third);
  });
  const asked = ask();
  await nextTurn();
  first.resolve(1);
  const answer = reading(await asked);
  expect(await answer.until("2")).toBe("<p>1</p><p>2</p>");
  third.resolve(3);
  expect(await answer.all()).toBe("<p>1</p><p>2</p><p>3</p>");
});

describe("a rejection", () => {
  test("fails the route at once, with its status", async () => {
    const { ask, journal } = site(() => div(later(), failing(), failing("second")));
    expect([(await ask()).status, journal.errors.map(({ message }) => message)]).toEqual([500, ["down"]]);
    const missing = site(
      () => div(Promise.reject(new HttpError(404))),
      [route("404", () => p(soon("Gone")))],
    );
    const response = await missing.ask();
    expect([response.status, await response.text()]).toEqual([404, "<p>Gone</p>"]);
    await expect(renderAsync(div(later(), failing()))).rejects.toThrow("down");
  });

  test("is contained by a boundary, as is a view in awaited content", async () => {
    const Broken = view("Broken", () => JSON.parse("{"));
    const build = () =>
      [failing(), soon(Broken())].map((one) => boundary({ failed: (e) => p({ text: e.name }) }, div(one)));
    const expected = "<p>Error</p><p>SyntaxError</p>";
    expect([
      await renderAsync(build()),
      await site(build).text(),
      await site(build, [new Session()]).text(),
    ]).toEqual(Array(3).fill(expected));
  });

  test("from an app's own Servable is contained by the nearest boundary, which waits for the others", async () => {
    let runs = 0;
    const own = (give) => ({ [SERVABLE]: () => ++runs && give() });
    const guarded = (...children) => boundary({ failed: (e) => p({ text: e.name }) }, ...children);
    const build = () =>
      guarded(
        div(own(() => soon(own(() => soon("a"))))),
        context(0).provide(1, html`<i>${own(() => soon("b"))}</i>`),
        guarded(own(failing)),
        guarded(own(() => JSON.parse("{"))),
      );
    const expected = "<div>a</div><i>b</i><p>Error</p><p>SyntaxError</p>";
    expect([
      await renderAsync(build()),
      await site(build).text(),
      await site(build, [new Session()]).text(),
    ]).toEqual(Array(3).fill(expected));
    expect(runs).toBe(15);
  });

  test("is never unhandled, though nothing renders it", async () => {
    const unhandled = [];
    const note = (error) => unhandled.push(error);
    process.on("unhandledRejection", note);
    onTestFinished(() => void process.off("unhandledRejection", note));
    div(failing(), Promise.resolve([failing()]));
    defer(failing(), { fallback: failing(), failed: failing() });
    html`<p>${failing()}</p>`;
    expect(() => defer(failing(), { wrong: 1 })).toThrow('"wrong"');
    await nextTurn();
    await nextTurn();
    expect(unhandled).toEqual([]);
  });
});

test("a promise that never settles is given up at limits.wait", async () => {
  withLimit("wait", 10);
  await expect(renderAsync(p(later()))).rejects.toThrow("limits.wait");
  for (const build of [() => p(later()), () => [later()]]) {
    const { ask, journal } = site(build);
    expect([(await ask()).status, journal.errors[0].code]).toEqual([503, "TIMED_OUT"]);
  }
});

test("render, a view's render and a modifier refuse a promise, with advice", async () => {
  expect(() => render(div(soon("x")))).toThrow("use renderAsync");
  expect(() => render(defer(soon("x")))).toThrow("use renderAsync");
  expect(() => div(soon("x")).compress()).toThrow("Await it first");
  expect(() => button().onClient("click", (cl) => cl.append("x", soon("x")))).toThrow("Await it first");
  await expect(renderAsync(view("Eager", () => div(soon("x")))())).rejects.toThrow("defer(promise");
  const { fails, tab } = await open(() =>
    body(
      div("out"),
      button("add").on("click", (cm) => cm.append("out", p(soon("x")))),
    ),
  );
  expect([(await fails("add")).message, tab.text("out")]).toEqual([
    expect.stringContaining("defer(promise"),
    "",
  ]);
});

describe("renderAsync and exportSite wait for deferred parts and loads", () => {
  const asked = [];
  const ask = (text) => asked.push(text) && soon(text);
  const Rows = view("Rows", (_, self) => {
    const rows = self.load("rows", [], () => ask("rows"));
    return rows.loading ? "Loading" : defer(async () => [await ask(rows.value.toUpperCase()), Label()]);
  });
  const build = () =>
    Theme.provide("dark", div(defer(() => ask("a").then((a) => [a, Rows()]), { fallback: "…" })));
  const expected = /^<div>aROWS<span id="label-\w+">dark<\/span><\/div>$/;

  test("in renderAsync", async () => {
    asked.length = 0;
    expect([await renderAsync(build()), asked]).toEqual([
      expect.stringMatching(expected),
      ["a", "rows", "ROWS"],
    ]);
    await expect(renderAsync(defer(() => failing()))).rejects.toThrow("down");
  });

  test.each([[[]], [[new Session()]]])("in an export, which fails if a part does", async (extensions) => {
    const folder = mkdtempSync(join(tmpdir(), "toolips-slow-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const out = join(folder, "site");
    await exportSite([route("/", build), ...extensions], { out });
    expect(/<body>(.*)<.body>/.exec(readFileSync(join(out, "index.html"), "utf8"))[1]).toMatch(expected);
    const broken = route("/", () => defer(() => failing(), { failed: "Sorry" }));
    await expect(exportSite([broken, ...extensions], { out })).rejects.toThrow(
      "A deferred part failed: down",
    );
    const live = route("/", () => defer(soon(button().on("click", () => {}))));
    await expect(exportSite([live, ...extensions], { out })).rejects.toThrow("needs a server");
  });
});
