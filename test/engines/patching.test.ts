// Patches in a real browser: what they must leave alone, and what they must get right.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  audio,
  body,
  button,
  details,
  dialog,
  div,
  File,
  html,
  htmlDocument,
  iframe,
  input,
  li,
  markdown,
  p,
  raw,
  script,
  section,
  span,
  style,
  summary,
  svg,
  table,
  td,
  tr,
  ul,
} from "toolips";
import { describe, expect, onTestFinished, test } from "vitest";
import { roundTrip } from "../session/convergence/in-page.ts";
import { serveLive, untilLive } from "../support/live.ts";
import { inEachEngine } from "./driver/index.ts";

const barrier = () => button("barrier").on("click", () => {});

/** Runs in the page, and lists what its socket receives. */
function noteMessages() {
  const { get } = Object.getOwnPropertyDescriptor(MessageEvent.prototype, "data");
  window.messages = [];
  Object.defineProperty(MessageEvent.prototype, "data", {
    get() {
      messages.push(get.call(this));
      return messages.at(-1);
    },
  });
}

inEachEngine((open) => {
  /** Opens a live page. `patch` runs a callback on it and waits until the browser has applied the result. */
  async function live(content, head = [], given = undefined) {
    const served = await serveLive(() => htmlDocument({ head }, body(content, barrier())));
    const tab = given ?? (await open());
    await tab.goto(served.url);
    await untilLive(tab);
    await tab.evaluate(noteMessages);
    const frames = () => tab.evaluate("messages");
    const patch = async (callback = (_) => {}) => {
      served.page().update(callback);
      await tab.evaluate(roundTrip);
      expect([await tab.problems(), served.journal.errors]).toEqual([[], []]);
    };
    const sync = () => {
      served.page().core.outbox.markStale();
      return patch();
    };
    await patch();
    const inside = (name) => tab.evaluate((id) => document.getElementById(id).innerHTML, name);
    const run = (code: string) => tab.evaluate(code);
    return { ...served, tab, frames, patch, sync, inside, run };
  }

  describe("where content lands", () => {
    test("shapes added to an svg, and HTML added to a foreignObject, have their namespace and show", async () => {
      const { patch, run, session, page } = await live(
        svg("art", svg.foreignObject("box", { width: 90, height: 40 })),
      );
      await patch((cm) => {
        cm.append("art", svg.circle("a", { r: 9 }), raw('<circle id="b" r="9"/>'), svg.script("code"));
        cm.append("box", div("note", { text: "Hi" }));
      });
      const room = session.room("all");
      page().join(room);
      room.broadcast((m) => m.append("art", html`<g id="c">${svg.circle({ r: 9 })}</g>`));
      await patch();
      expect(
        await run("[a, b, c, note].map((one) => [one.constructor.name, one.getBoundingClientRect().width])"),
      ).toEqual([
        ["SVGCircleElement", 18],
        ["SVGCircleElement", 18],
        ["SVGGElement", 18],
        ["HTMLDivElement", 90],
      ]);
      expect(await run("code.constructor.name")).toBe("SVGScriptElement");
    });

    test("a row appended to a table with no tbody lands in one, and can then be changed", async () => {
      const { patch, inside } = await live([
        table("empty"),
        table("full", raw("<tr><td>1</td></tr>"), raw("<tr><td>2")),
      ]);
      await patch((cm) =>
        cm.append("empty", tr("row", td({ text: "a" }))).append("full", tr(td({ text: 3 }))),
      );
      await patch((cm) => cm.update(tr("row", td({ text: "b" }))));
      expect(await inside("empty")).toBe('<tbody><tr id="row"><td>b</td></tr></tbody>');
      expect(await inside("full")).toBe(
        "<tbody><tr><td>1</td></tr><tr><td>2</td></tr><tr><td>3</td></tr></tbody>",
      );
    });

    test("elements that share a name or a key converge, with one warning for each", async () => {
      const list = (...texts) =>
        ul(
          "list",
          texts.map((text) => li({ key: "same" }, span("twin", { text }))),
        );
      const { patch, tab, journal } = await live(list("a", "b"));
      await patch((cm) => cm.update(list("c", "a", "d")).setText("twin", "first"));
      await patch((cm) => cm.remove("twin").setText("twin", "second"));
      expect(await tab.allTextContents("li")).toEqual(["", "second", "d"]);
      expect(journal.warnings).toEqual([
        expect.stringContaining('name "twin"'),
        expect.stringContaining('key "same"'),
      ]);
    });

    test("names and callbacks work inside a template, a file and Markdown", async () => {
      const folder = mkdtempSync(join(tmpdir(), "toolips-"));
      onTestFinished(() => rmSync(folder, { recursive: true }));
      writeFileSync(join(folder, "part.html"), "<p>Filed <b id=filed>0</b> $two<p>Open");
      const bump = (name) => (cm) => cm.setText(name, Number(cm.get(name).text) + 1);
      const parts = () => [
        html`<b id="typed">0</b><button id="one" onclick=${bump("typed")}>1</button>`,
        new File(join(folder, "part.html")).interpolate({}, button("two").on("click", bump("filed"))),
        markdown("*$marked* $three", {
          values: { marked: span("marked", { text: 0 }), three: button("three").on("click", bump("marked")) },
        }),
      ];
      const { tab, patch } = await live(div("all", parts()));
      for (const rebuild of [() => {}, (cm) => cm.setChildren("all", parts().reverse())]) {
        await patch(rebuild);
        for (const name of ["one", "two", "three"]) await tab.click(`#${name}`);
        await patch();
        expect(await tab.allTextContents("#typed,#filed,#marked")).toEqual(["1", "1", "1"]);
      }
    });

    test("CSS arrives once with the first patch that needs it, even after a failure or a re-sync", async () => {
      const [old, fresh] = [style(".old", { order: 1 }), style(".fresh", { color: "teal" })];
      const { patch, sync, run, frames } = await live(div("all").style(old));
      await patch((cm) => {
        expect(() => cm.append("all", p().style(fresh), td())).toThrow();
        cm.append("all", p("a").style(fresh), p().style(old));
      });
      await patch((cm) => cm.append("all", p().style(fresh)).style("all", fresh));
      expect((await frames()).join().match(/teal|order/g)).toEqual(["teal"]);
      await sync();
      expect(await run("document.head.textContent.match(/teal|order/g)")).toEqual(["order", "teal"]);
      expect(await run("getComputedStyle(a).color")).toBe("rgb(0, 128, 128)");
    });

    test("a script runs once when it is added, and not when it is moved, diffed or re-synced", async () => {
      const code = () => script({ text: "window.runs = (window.runs ?? 0) + 1" });
      const { patch, sync, run } = await live(div("all", section("from"), section("to")));
      await patch((cm) => cm.append("from", div("widget", code())));
      await patch((cm) => cm.move("widget", "to").update(div("widget", p(), code())));
      await sync();
      await patch((cm) => cm.update(div("all", section("from", div("widget", code())), section("to"))));
      expect(await run("runs")).toBe(1);
    });
  });

  describe("what a diff leaves alone", () => {
    const pane = (name) =>
      div(
        { id: `pane-${name}`, style: "height:30px;overflow:auto" },
        input({ id: `field-${name}` }),
        div({ style: "height:300px" }),
      );

    test.for([true, false])(
      "reordered rows keep node, focus, caret and scroll (moveBefore: %s)",
      async (canMove) => {
        const list = (names) =>
          ul(
            "list",
            [...names].map((key) => li({ key }, pane(key))),
          );
        const { patch, run, tab } = await live(list("abcd"));
        if (!canMove) await run("delete Element.prototype.moveBefore");
        await tab.fill("#field-d", "draft");
        await run(`window.field = document.activeElement; field.setSelectionRange(1, 3); field.parentNode.scrollTop = 7;
      window.rows = [...list.children]`);
        await patch((cm) => cm.update(list("dabc")));
        expect(await run("[...list.children].map((row) => rows.indexOf(row))")).toEqual([3, 0, 1, 2]);
        expect(
          await run(
            "[document.activeElement === field, field.value, field.selectionStart, field.parentNode.scrollTop]",
          ),
        ).toEqual([true, "draft", 1, 7]);
      },
    );

    test.for([true, false])(
      "a named element keeps all that in a new parent (moveBefore: %s)",
      async (canMove) => {
        const { patch, run, tab } = await live(div("all", section(pane("a")), div()));
        if (!canMove) await run("delete Element.prototype.moveBefore");
        await tab.fill("#field-a", "draft");
        await run("window.field = document.activeElement; field.parentNode.scrollTop = 7");
        await patch((cm) => cm.update(div("all", div(div(pane("a"))))));
        expect(
          await run("[document.activeElement === field, field.value, field.parentNode.scrollTop]"),
        ).toEqual([true, "draft", 7]);
      },
    );

    test("a frame keeps its page, and a player its place, when their neighbours change and they move", async () => {
      const silence = Buffer.alloc(44 + 80_000, 128);
      silence.write(
        "RIFF\xa4\x38\x01\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x40\x1f\0\0\x40\x1f\0\0\x01\0\x08\0data\x80\x38\x01\0",
        "latin1",
      );
      const src = `data:audio/wav;base64,${silence.toString("base64")}`;
      const media = () => [iframe("frame", { srcdoc: p() }), audio("player", { src, muted: true })];
      const { patch, sync, run, tab } = await live(div("all", p(), media()));
      await tab.click("#barrier");
      await run(
        "frame.contentWindow.kept = true; player.currentTime = 4; player.playbackRate = 0.1; player.play()",
      );
      // With no sound card, WebKitGTK forgets `muted` as it begins to play.
      await tab.waitForFunction("player.currentTime > 4.05");
      await run("player.muted = true");
      await patch((cm) => cm.update(div("all", media().reverse(), "text", p(), p())));
      expect(await run("frame.contentWindow.kept")).toBe(true);
      // Only `moveBefore` can take a frame's page along to a new parent.
      const canMove = await run("'moveBefore' in document.body");
      await patch((cm) => cm.update(div("all", section(media()))));
      await sync();
      expect(
        await run("[!!frame.contentWindow.kept, player.paused, player.currentTime >= 4, player.muted]"),
      ).toEqual([canMove, false, true, true]);
    });

    test("what the user or a client callback opened, classed or styled stays", async () => {
      const view = (count) =>
        div(
          "all",
          Array.from({ length: count }, () => p()),
          details("more", { class: `v${count}` }, summary("head", { text: count })),
          div("menu", { class: `menu v${count}`, style: `order:${count}` }),
          button("opener").onClient("click", (cl) =>
            cl.addClass("menu", "open").style("menu", { color: "red" }),
          ),
          dialog("ask", p({ text: count })),
        );
      const { patch, sync, run, tab } = await live(view(1));
      await tab.click("#head");
      await tab.click("#opener");
      await run("ask.showModal()");
      await patch((cm) => cm.update(view(2)));
      await sync();
      expect(
        await run('[more.open, ask.matches(":modal"), ask.textContent, menu.className, menu.style.cssText]'),
      ).toEqual([true, true, "2", "menu open v2", "color: red; order: 2;"]);
    });

    test("an ignored element keeps its content through diffs and re-syncs, until it is ignored no more", async () => {
      const view = (text, ignore = true) =>
        div("all", div("map", { "data-toolips-ignore": ignore && "", title: text }, p({ text })));
      const { patch, sync, run, inside } = await live([
        view("a"),
        script({ text: "map.append(new Image())" }),
      ]);
      await run('map.innerHTML = "<canvas></canvas>"');
      await patch((cm) => cm.update(view("b")));
      await sync();
      expect([await inside("map"), await run("map.title")]).toEqual(["<canvas></canvas>", "b"]);
      await patch((cm) => cm.update(div("all", div("map", p({ text: "c" })))));
      expect(await inside("map")).toBe("<p>c</p>");
    });

    test("what a script in the head put on the root outlasts a re-sync", async () => {
      const code = 'document.documentElement.dataset.theme = "dark"';
      const { sync, run } = await live(p(), [script({ text: code })]);
      await sync();
      expect(await run("({ ...document.documentElement.dataset })")).toEqual({
        theme: "dark",
        toolips: "live",
      });
    });

    test("an element that a client callback moved goes with its removed parent, and can take its new one in", async () => {
      const { patch, tab, inside } = await live([
        div("all", div("from", p("gone")), div("a"), div("b")),
        button("mix").onClient("click", (cl) => cl.move("gone", "all").move("a", "b")),
      ]);
      await tab.click("#mix");
      await patch((cm) => cm.remove("from").move("b", "a"));
      expect(await inside("all")).toBe('<div id="a"><div id="b"></div></div>');
    });
  });

  describe("outside code", () => {
    const MEDDLING = {
      "wraps text in font elements": `for (const parent of all.querySelectorAll("div,p,b")) for (const node of [...parent.childNodes])
      if (node.nodeType === 3) node.replaceWith(Object.assign(document.createElement("font"), { textContent: node.data }))`,
      "removes an element": 'all.querySelector("p").remove()',
      "replaces an element with a copy":
        'const one = all.querySelector("p"); one.replaceWith(one.cloneNode(true))',
      "replaces an element with another kind": 'all.querySelector("b").outerHTML = "<i>1</i>"',
      "rewrites the HTML": "all.innerHTML += ''",
      "wraps an element":
        'const box = document.createElement("section"), one = all.querySelector("p"); one.before(box); box.append(one)',
      "splits and joins text": 'all.firstChild.firstChild.splitText(2); all.querySelector("p").normalize()',
      "adds elements like the page's":
        'all.firstChild.insertAdjacentHTML("afterbegin", "<p class=foreign></p>")',
    };

    test("a list that is cleared keeps its last text, and what other scripts have put in it", async () => {
      const view = (name, keys) =>
        div(
          name,
          keys.map((key) => [`${key}: `, p({ key })]),
          "End",
        );
      const { patch, run, inside } = await live([view("own", [1, 2, 3]), view("shared", [1, 2, 3])]);
      await run(
        'shared.children[1].after(document.createElement("hr"), "Ad"); window.last = own.lastChild; 0',
      );
      await patch((cm) => cm.update(view("own", [])).update(view("shared", [])));
      expect([await inside("own"), await inside("shared")]).toEqual(["End", "<hr>AdEnd"]);
      expect(await run("own.lastChild === last")).toBe(true);
    });

    test.for(["before", "after"])(
      "patches and clicks land, whatever it did %s the client started",
      async (when) => {
        const tab = await open();
        for (const name of Object.keys(MEDDLING)) {
          const view = (count) =>
            div(
              "all",
              div(
                {},
                `Intro ${count} `,
                p({}, "Count ", html`<b>${count}</b>`, ` of ${count}`),
                p(button({ text: "+" }).on("click", (cm) => cm.update(view(count + 1)))),
                count > 1 && p({ text: " more" }),
              ),
            );
          const code = `{ ${MEDDLING[name]} }`;
          const { patch, run } = await live([view(1), when === "before" && script({ text: code })], [], tab);
          if (when === "after") await run(code);
          await patch((cm) => cm.update(view(2)));
          expect.soft(await run("all.textContent"), name).toBe("Intro 2 Count 2 of 2+ more");
          await run('all.querySelector("button").click()');
          await patch();
          expect.soft(await run("all.textContent"), name).toBe("Intro 3 Count 3 of 3+ more");
          expect.soft(await tab.textContent("#all b"), name).toBe("3");
          expect.soft(await tab.count(".foreign"), name).toBe(Number(name.startsWith("adds")));
        }
      },
    );
  });

  describe("a table of 1,000 rows", () => {
    const ids = Array.from({ length: 1000 }, (_, index) => index);
    const view = (order, changed = -1) =>
      table(
        "grid",
        order.map((key) => tr({ key }, td({ text: key }), td({ text: key === changed ? "new" : "old" }))),
      );

    test("one changed cell costs at most 150 bytes, and a swap at most two moves", async () => {
      const { patch, run, frames } = await live(view(ids));
      await patch((cm) => cm.update(view(ids, 500)));
      const diffs = (await frames()).filter((frame) => frame.includes('"diff"'));
      expect(diffs.map((frame) => Buffer.byteLength(frame) <= 150)).toEqual([true]);
      expect(await run("grid.rows[500].textContent")).toBe("500new");

      await run(`window.changes = []; new MutationObserver((records) => changes.push(...records))
      .observe(grid, { childList: true, subtree: true, characterData: true, attributes: true })`);
      await patch((cm) => cm.update(view(ids.with(1, 998).with(998, 1), 500)));
      expect(await run("[1, 998].map((index) => grid.rows[index].textContent)")).toEqual(["998old", "1old"]);
      expect(await run("changes.flatMap((change) => [...change.addedNodes]).length")).toBe(2);
      expect(await run("changes.length")).toBe(4);
    });
  });
});
