// Deferred parts, under a policy that allows no inline script.
import {
  body,
  button,
  Compression,
  clientScript,
  defer,
  div,
  Extension,
  h1,
  input,
  li,
  option,
  p,
  route,
  Session,
  script,
  select,
  style,
  svg,
  table,
  td,
  tr,
  ul,
  view,
} from "toolips";
import { expect, test } from "vitest";
import { later } from "../slow-data/support.ts";
import { Journal } from "../support/live.ts";
import { serve } from "../support/serve.ts";
import { inEachEngine } from "./driver/index.ts";

class Policy extends Extension {
  onResponse(c) {
    c.setHeader("content-security-policy", "script-src 'self'");
  }
}

const red = style(".red", { color: "rgb(255, 0, 0)" });
const bold = style(".bold", { fontWeight: 700 });
const row = (text) => tr(td({ text }));
const Counter = view("Counter", (_, self) => {
  const state = self.state({ count: 0 });
  return button("more", { text: state.count }).on("click", () => state.count++);
});

inEachEngine((open) => {
  async function site(build, path = "/") {
    const [session, journal] = [new Session(), new Journal()];
    const server = await serve([
      session,
      journal,
      new Policy(),
      new Compression(),
      route("/", (c) => build(c, session)),
      route("/start", () => body(button("go", { text: "Go" }).on("click", (cm) => cm.navigate("/")))),
      route("/note/:word", (c) =>
        c.respond(`(window.ran ??= []).push("${c.params.word}")`, {
          headers: { "content-type": "text/javascript" },
        }),
      ),
    ]);
    const tab = await open();
    await tab.goto(server.url + path, { waitUntil: "commit" });
    const css = (selector, name) =>
      tab.$eval(selector, (element, name) => getComputedStyle(element)[name], name);
    return { tab, session, journal, css };
  }

  test.each(["plain", "live"])(
    "parts land in a table, a select and SVG, in any order, on a %s page that works meanwhile",
    async (kind) => {
      const [rows, options, shapes, inner] = [later(), later(), later(), later()];
      const { tab, css, journal, session } = await site((c, session) => {
        if (kind === "live") session.page(c);
        return body(
          button("toggle", { text: "Off" }).onClient("click", (cl) => cl.setText("toggle", "On")),
          clientScript((cl) => cl.append("log", li({ text: "started" }))),
          ul("log"),
          input("note"),
          table(defer(rows, { fallback: [bold, row("Loading")] }), row("last").style(bold)),
          select("pick", { value: "b" }, defer(options, { fallback: option({ text: "…" }) })),
          svg(defer(shapes, { fallback: svg.rect({ width: 5, height: 5 }) })),
        );
      });
      await tab.waitForSelector("#log li");
      await tab.click("#toggle");
      await tab.waitForSelector('#toggle:text-is("On")');
      await tab.click("#note");
      await tab.keyboard.type("dra");
      shapes.resolve(svg.circle({ r: 20 }));
      expect(await tab.$eval("circle", (circle) => circle.getBBox().width)).toBe(40);
      const scripts = ["one", "two"].map((word) => script({ src: `/note/${word}` }));
      rows.resolve([row("first").style(red), tr(td(scripts, defer(inner)))]);
      expect([await css(".red", "color"), await css(".bold", "fontWeight")]).toEqual([
        "rgb(255, 0, 0)",
        "700",
      ]);
      await tab.keyboard.type("ft");
      inner.resolve(button("inner", { text: "Off" }).onClient("click", (cl) => cl.setText("inner", "On")));
      await tab.click("#inner");
      await expect.poll(() => tab.allTextContents("tbody:only-child > tr")).toEqual(["first", "On", "last"]);
      options.resolve(["a", "b", "c"].map((text) => option({ text })));
      await tab.waitForFunction(
        "document.readyState === 'complete' && pick.length === 3 && window.ran?.length === 2",
      );
      expect(await tab.evaluate("[pick.value, note.value, ran, log.children.length]")).toEqual([
        "b",
        "draft",
        ["one", "two"],
        1,
      ]);
      expect([await tab.count("[data-toolips-part],rect"), session.pages.size]).toEqual([
        0,
        kind === "live" ? 1 : 0,
      ]);
      expect([await tab.problems(), journal.errors]).toEqual([[], []]);
    },
  );

  test("a part with the only callback makes the page live, and what was typed lasts through that and a revival", async () => {
    const [first, second] = [later(), later()];
    const Form = view("Form", () => div({ key: "form" }, input("note")));
    const { tab, session, journal } = await site(() =>
      body(
        Form(),
        ul("log"),
        button("add", { text: "Add" }).onClient("click", (cl) => cl.toggleClass("add", "on")),
        clientScript((cl) => cl.toggleClass("log", "started")),
        defer(first, { fallback: p({ text: "Loading" }) }),
        div("late", defer(second, { fallback: "Loading" })),
      ),
    );
    await tab.click("#note");
    await tab.keyboard.type("draft");
    await tab.waitForSelector(".started");
    await tab.evaluate("void (window.field = note)");
    first.resolve(Counter());
    await tab.settle();
    await tab.click("#more");
    await tab.click("#add");
    second.resolve("Later");
    await tab.waitForFunction("late.textContent === 'Later' && more.textContent === '1'");
    expect(await tab.evaluate("[add.className, log.className]")).toEqual(["on", "started"]);

    const [page] = session.pages.values();
    await tab.evaluate(
      "void new MutationObserver(() => (window.flashed ||= document.body.textContent.includes('Loading'))).observe(document.body, { childList: true, characterData: true, subtree: true })",
    );
    page.core.abandon();
    await expect.poll(() => [...session.pages.values()][0]?.connected, { timeout: 30_000 }).toBe(true);
    await tab.click("#more");
    await tab.waitForFunction("more.textContent === '2'");
    expect(await tab.evaluate("[field === note, note.value, !!window.flashed]")).toEqual([
      true,
      "draft",
      false,
    ]);
    expect([await tab.problems(), journal.errors]).toEqual([[], []]);
  });

  test.each(["plain", "live"])(
    "a navigation shows a %s page before its part, and leaving aborts that",
    async (kind) => {
      const signals = [];
      const slow = later();
      const never = (signal) => signals.push(signal) && later();
      const { tab } = await site((c, session) => {
        if (kind === "live") session.page(c);
        return body(h1({ text: "There" }), defer(slow, { fallback: p("wait") }), defer(never));
      }, "/start");
      await tab.settle();
      await tab.evaluate("window.stayed = true");
      await tab.click("#go");
      await tab.waitForSelector("#wait");
      slow.resolve(p("done"));
      await tab.waitForSelector("#done");
      expect(await tab.evaluate("!!window.stayed")).toBe(kind === "live");
      if (kind === "live") await tab.settle();
      await tab.evaluate("void setTimeout(() => history.back())");
      await expect.poll(() => signals.every(({ aborted }) => aborted), { timeout: 30_000 }).toBe(true);
    },
  );
});
