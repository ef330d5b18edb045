import { setImmediate as nextTurn } from "node:timers/promises";
import {
  body,
  boundary,
  button,
  Compression,
  context,
  defer,
  div,
  Extension,
  html,
  input,
  interpolate,
  optgroup,
  option,
  p,
  renderAsync,
  route,
  Session,
  select,
  span,
  style,
  svg,
  table,
  tbody,
  td,
  template,
  tfoot,
  thead,
  title,
  tr,
  view,
} from "toolips";
import { visit } from "toolips/testing";
import { describe, expect, onTestFinished, test } from "vitest";
import { serve } from "../support/serve.ts";
import { calls, open, texts, withLimit } from "../views/support.ts";
import { later, reading, site } from "./support.ts";

const soon = (value) => nextTurn(value);
const failing = () => Promise.reject(new Error("down"));
const Theme = context("light");
const Label = view("Label", (_, self) => span({ text: self.use(Theme) }));
const Broken = view("Broken", () => JSON.parse("{"));
const Counter = view("Counter", ({ start = 0, name = "more" }, self) => {
  const state = self.state({ count: start });
  return button({ id: name, text: state.count }).on("click", () => state.count++);
});
const row = (text) => tr(td({ text }));

/** The three kinds of page that a part can be on. */
const PAGES = {
  "with no Session": (build) => site(build),
  "that is plain": (build) => site(build, [new Session()]),
  "that is live": (build) => {
    const session = new Session();
    return site((c) => session.page(c) && build(c), [session]);
  },
};

async function shown({ server }) {
  const tab = await visit(server, "/", { timeout: 20_000 });
  onTestFinished(() => tab.close());
  await tab.idle();
  return tab;
}

const htmlIn = (tab) =>
  tab.document.getElementById("main").innerHTML.replace(/ data-toolips-k="[^"]*"|<!--.*?-->/g, "");

describe.each(Object.entries(PAGES))("on a page %s", (_, serveWith) => {
  const part = (content, fallback) => defer(() => soon(content), { fallback });

  test.each([
    ["text", () => p({}, "a", part("<b>", "…"), "c"), "<p>a&lt;b&gt;c</p>"],
    ["nothing", () => part(null, p({ text: "…" })), ""],
    [
      "parts, in a context",
      () => Theme.provide("dark", part([Label(), part(div(soon(Label())), "…")], Label())),
      "<span>dark</span><div><span>dark</span></div>",
    ],
    ["a part in a view", () => view("Panel", () => div(part("in", "…")))(), "<div>in</div>"],
    [
      "rows",
      () => table(part(row(1), row("…")), row(2), part(row(3)), part(tfoot(row(4)))),
      `<table><tbody>${row(1)}${row(2)}${row(3)}</tbody>${tfoot(row(4))}</table>`,
    ],
    [
      "rows with no fallback",
      () => table(thead(row(0)), part(row(1)), part(row(2))),
      `<table>${thead(row(0))}<tbody>${row(1)}${row(2)}</tbody></table>`,
    ],
    ["a section", () => table(part(tbody("b", row(1)), row("…"))), `<table>${tbody("b", row(1))}</table>`],
    [
      "cells",
      () => table(tr(part([td(), td()], td()))),
      "<table><tbody><tr><td></td><td></td></tr></tbody></table>",
    ],
    [
      "rows in a template",
      () => html`<table>${part(html`<tr><td>1</td></tr>`, row("…"))}</table>`,
      `${table(row(1))}`,
    ],
    [
      "rows in a file",
      () => interpolate("<table><tr><td>0</td></tr>$rows</table>", { rows: part(row(1), row("…")) }),
      `${table(row(0), row(1))}`,
    ],
    [
      "options",
      () => select({ value: "b" }, part(optgroup(option({ text: "a" }), option({ text: "b" })), option())),
      /<optgroup><option>a<\/option><option selected(="")?>b</,
    ],
    [
      "shapes",
      () => svg(part(svg.circle({ r: 1 }), svg.rect())),
      /^<svg[^>]*><circle r="1"><\/circle><\/svg>$/,
    ],
  ])("a part brings %s", async (_, build, expected) => {
    const page = serveWith(() => div("main", build()));
    const tab = await shown(page);
    expect([htmlIn(tab), page.journal.errors]).toEqual([
      typeof expected === "string" ? expected : expect.stringMatching(expected),
      [],
    ]);
  });

  const failed = (error) => p({ text: error.name });
  test.each([
    ["rejects", () => defer(failing(), { fallback: "…", failed }), "<p>Error</p>"],
    ["throws", () => defer(() => JSON.parse("{"), { failed: "Sorry" }), "Sorry"],
    ["holds a view that throws", () => defer(soon(div(Broken())), { failed }), "<p>SyntaxError</p>"],
    ["holds a promise that rejects", () => defer(soon(div(failing())), { failed }), "<p>Error</p>"],
    ["holds a part that rejects", () => defer(soon(div(defer(failing))), { failed }), "<p>Error</p>"],
    ["gives what is no child", () => defer(soon({ rows: 1 }), { failed }), "<p>ToolipsError</p>"],
    ["rejects with no failed", () => [p(), defer(failing, { fallback: "…" })], "<p></p>"],
    [
      "rejects in a boundary",
      () => [boundary({ failed }, div(defer(failing), defer(later()))), "after"],
      "<p>Error</p>after",
    ],
    [
      "rejects in a view's boundary",
      () => view("Panel", () => boundary({ failed }, div(defer(() => failing()))))(),
      "<p>Error</p>",
    ],
  ])("a part that %s shows what is meant for that, and is logged once", async (_, build, expected) => {
    const page = serveWith(() => div("main", build()));
    const tab = await shown(page);
    expect([htmlIn(tab), page.journal.errors.length]).toEqual([expected, 1]);
  });

  test("a part that never settles fails at limits.wait, and is aborted", async () => {
    withLimit("wait", 20);
    const { runs, work } = calls();
    const tab = await shown(serveWith(() => div("main", defer(work, { failed: ({ code }) => code }))));
    expect([htmlIn(tab), runs[0].signal.aborted]).toEqual(["TIMEOUT", true]);
  });

  test("HEAD answers at once, and aborts the work", async () => {
    const { runs, work } = calls();
    const page = serveWith(() => body(defer(work)));
    const response = await page.ask({ method: "HEAD" });
    await expect.poll(() => runs[0].signal.aborted).toBe(true);
    expect([response.status, page.journal.errors]).toEqual([200, []]);
  });

  test("a route that fails aborts the work", async () => {
    const { runs, work } = calls();
    expect((await serveWith(() => body(defer(work), Broken())).ask()).status).toBe(500);
    await expect.poll(() => runs[0].signal.aborted).toBe(true);
  });
});

describe("in the same response", () => {
  test.each([[[]], [[new Session()]]])(
    "the page goes first, and parts follow in any order",
    async (extensions) => {
      const [slow, quick] = [later(), later()];
      const response = await site(
        () => body(defer(slow, { fallback: "one" }), defer(quick), "end"),
        extensions,
      ).ask();
      const answer = reading(response);
      expect(await answer.until("</script>")).toMatch(/one.*end<script [^>]*src=[^>]*> *<\/script>$/);
      quick.resolve("quick");
      expect(await answer.until("quick")).not.toContain("</html>");
      slow.resolve("slow");
      expect(await answer.all()).toMatch(/quick.*slow.*<\/body><\/html>$/);
      expect([response.headers.get("x-toolips-page"), extensions[0]?.pages.size ?? 0]).toEqual([null, 0]);
    },
  );

  test.each(["gzip", "br"])("through Compression with %s", async (encoding) => {
    const slow = later();
    const { url } = await serve([
      new Compression(),
      route("/", () => body(defer(slow, { fallback: "waiting" }))),
    ]);
    const response = await fetch(url, { headers: { "accept-encoding": encoding } });
    const answer = reading(response);
    await answer.until("waiting");
    slow.resolve("done");
    expect([response.headers.get("content-encoding"), await answer.all()]).toEqual([
      encoding,
      expect.stringContaining("done"),
    ]);
  });

  test.each([[[]], [[new Session()]]])(
    "a visitor who leaves aborts the work, and nothing is logged",
    async (extensions) => {
      const { runs, work } = calls();
      const { ask, journal } = site(() => body(defer(work)), extensions);
      await reading(await ask()).leave();
      await expect.poll(() => runs[0].signal.aborted).toBe(true);
      runs[0].reject(runs[0].signal.reason);
      await nextTurn();
      expect(journal.errors).toEqual([]);
    },
  );

  test("a part that is ready early waits for its place, and one in a flushed chunk does not wait for the handler", async () => {
    const [first, last] = [later(), later()];
    const { ask } = site(async (c) => {
      c.write(body(defer(Promise.resolve("early"), { fallback: "waiting" }), first));
      await c.flush();
      await last;
      return defer(soon("late"));
    });
    setTimeout(first.resolve, 10);
    const answer = reading(await ask());
    expect(await answer.until("early")).toMatch(/waiting.*early/);
    last.resolve();
    expect(await answer.all()).toMatch(/early.*late.*<\/html>$/);
  });

  test("a callback in a part is refused where the page cannot become live", async () => {
    const content = () => defer(soon(Counter()), { failed: ({ code }) => code });
    expect(await site(content).text()).toContain("NO_SESSION");
    const flushed = site(async (c) => void [c.write(content()), await c.flush()], [new Session()]);
    expect(await flushed.text()).toContain("PAGE_TOO_LATE");
  });

  test("a part is refused where only text may stand, or off the page, but renderAsync takes it", async () => {
    for (const build of [() => title(defer(soon("x"))), () => template(defer(soon("x")))]) {
      const { ask, journal } = site(build);
      expect([(await ask()).status, journal.errors[0].code]).toEqual([500, "BAD_NESTING"]);
      expect(await renderAsync(build())).toContain(">x<");
    }
  });

  test("a part that begins a document with no body tag lands in the body, and the CSS stays", async () => {
    const content = defer(soon(p("main", { text: "here" })));
    const marked = p().style(style(".red", { color: "red" }));
    const tab = await shown(
      site(() => interpolate("<!doctype html><title>T</title>$content$marked", { content, marked })),
    );
    expect([tab.count("body > #main:first-child"), tab.count("head > style")]).toEqual([1, 1]);
  });

  test("a hook or a part may ask for the page", async () => {
    const session = new Session();
    class Asks extends Extension {
      onRender(c) {
        session.page(c);
      }
    }
    const early = await shown(site(() => div("main", defer(soon("hook"))), [new Asks(), session]));
    const other = new Session();
    const late = await shown(
      site(
        (c) =>
          div(
            "main",
            defer(() => soon().then(() => other.page(c) && "part")),
          ),
        [other],
      ),
    );
    expect([early.live, htmlIn(early), late.live, htmlIn(late)]).toEqual([true, "hook", true, "part"]);
  });

  test("the page becomes live when a part brings its only callback, and the other parts come as patches", async () => {
    const session = new Session();
    const { runs, work } = calls();
    const { server, journal } = site(
      () => body(Label(), defer(soon(Counter()), { fallback: "…" }), div("main", defer(work))),
      [session],
    );
    const tab = await visit(server, "/", { timeout: 20_000 });
    onTestFinished(() => tab.close());
    await tab.click("more");
    runs[0].resolve("later");
    await tab.idle();
    expect([tab.text("more"), htmlIn(tab), runs.length, journal.errors]).toEqual(["1", "later", 1, []]);
  });
});

describe("on a live page", () => {
  test("clicks are answered meanwhile, and the fallback's views hand on no state", async () => {
    const slow = later();
    const { tab } = await open(() => body(Counter(), defer(slow, { fallback: Counter({ name: "own" }) })));
    await tab.click("more");
    await tab.click("own");
    slow.resolve(Counter({ name: "own", start: 5 }));
    await tab.idle();
    expect(texts(tab, "button")).toEqual(["1", "5"]);
  });

  test("a view that runs again begins new work, and keeps the last content meanwhile", async () => {
    const { runs, work } = calls();
    const Panel = view("Panel", (_, self) => {
      const state = self.state({ id: 1 });
      const { id } = state;
      return [
        button("next").on("click", () => state.id++),
        div("main", id < 5 && defer((signal) => work(signal, id), { fallback: "…" })),
      ];
    });
    const { tab } = await open(() => Panel());
    runs[0].resolve("one");
    await tab.idle();
    await tab.click("next");
    await tab.click("next");
    runs[1].resolve("two");
    expect(htmlIn(tab)).toBe("one");
    runs[2].resolve("three");
    await tab.idle();
    expect(htmlIn(tab)).toBe("three");
    await tab.click("next");
    await tab.click("next");
    expect(runs.map(({ signal }) => signal.aborted)).toEqual([false, true, false, true]);
  });

  test("a modifier places a part, which shows its fallback each time, and ends if it is removed", async () => {
    const { runs, work } = calls();
    const { tab } = await open(() =>
      body(
        div("main"),
        button("find").on("click", (cm) => cm.setChildren("main", defer(work, { fallback: "…" }))),
        button("clear").on("click", (cm) => cm.setChildren("main")),
      ),
    );
    await tab.click("find");
    runs[0].resolve(Counter());
    await tab.idle();
    await tab.click("more");
    expect(tab.text("main")).toBe("1");
    await tab.click("find");
    expect(tab.text("main")).toBe("…");
    await tab.click("clear");
    expect(runs.map(({ signal }) => signal.aborted)).toEqual([false, true]);
  });

  test("a part that ends during a callback that fails still shows", async () => {
    const slow = later();
    const fail = async () => {
      slow.resolve("shown");
      await nextTurn();
      throw new Error("no");
    };
    const { tab, fails } = await open(() => body(div("main", defer(slow)), button("fail").on("click", fail)));
    await fails("fail");
    await tab.idle();
    expect(tab.text("main")).toBe("shown");
  });

  test("a boundary's retry calls the function again", async () => {
    const { runs, work } = calls();
    const failed = (_, retry) => button("retry").on("click", retry);
    const { tab } = await open(() => body(Counter(), div("main", boundary({ failed }, defer(work)))));
    runs[0].reject(new Error("down"));
    await tab.idle();
    await tab.click("retry");
    runs[1].resolve("up");
    await tab.idle();
    expect(tab.text("main")).toBe("up");
  });

  test("a visitor who leaves aborts the work", async () => {
    const { runs, work } = calls();
    const { tab } = await open(() => body(Counter(), defer(work)));
    await tab.close();
    await expect.poll(() => runs[0].signal.aborted).toBe(true);
  });

  test.each([
    ["from the start", () => Counter({ name: "other" })],
    ["by its part", () => null],
  ])(
    "a revival of a page that is live %s shows no fallback, and keeps state, elements and drafts",
    async (_, shell) => {
      const inner = () => new Promise((resolve) => setTimeout(resolve, 30, [Counter(), input("note")]));
      const { tab, page } = await open(() =>
        body(
          shell(),
          Label(),
          div(
            "main",
            defer(() => soon(defer(inner, { fallback: "…" })), { fallback: "…" }),
          ),
        ),
      );
      await tab.idle();
      await tab.click("more");
      const elements = () => [...tab.document.querySelectorAll("span,input")];
      const before = elements();
      before[1].value = "draft";
      before[1].dispatchEvent(new tab.document.defaultView.Event("input", { bubbles: true }));
      const first = page();
      first.core.abandon();
      await tab.until(() => page()?.connected === true);
      await tab.click("more");
      expect([page() === first, tab.text("more"), before[1].value]).toEqual([false, "2", "draft"]);
      expect(elements().map((one, index) => one === before[index])).toEqual([true, true]);
    },
  );
});
