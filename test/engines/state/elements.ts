import {
  audio,
  button,
  details,
  dialog,
  div,
  element,
  form,
  h1,
  html,
  li,
  p,
  script,
  source,
  summary,
  ul,
} from "toolips";
import { describe, expect, test } from "vitest";
import { gate } from "../../support/live.ts";

/** A file that the page's own route serves, once `held` has settled. */
async function served(type, text, held?) {
  await held;
  return new Response(text, { headers: { "content-type": type } });
}

export function elements(live) {
  describe("dialogs and popovers", () => {
    test("a dialog that the user closed opens when it is rendered open again", async () => {
      const view = () =>
        div("all", dialog({ open: true }, form({ method: "dialog" }, button({ text: "OK" }))));
      const { tab, push } = await live(view);
      await tab.click("button");
      expect(await tab.count("[open]")).toBe(0);
      await push((cm) => cm.update(view()));
      expect(await tab.count("[open]")).toBe(1);
    });

    test("the server opens and closes a modal, and knows its state", async () => {
      const closes = [];
      const view = (text, open?) =>
        dialog("ask", { open }, form({ method: "dialog" }, button({ value: "yes", text }))).on(
          "close",
          (cm) => closes.push([cm.event.value, cm.get("ask").open]),
        );
      const { tab, push, read } = await live(() => view("OK"));
      const state = () => tab.evaluate('[ask.open, ask.matches(":modal")]');
      expect(await push((cm) => cm.showModal("ask").get("ask").open)).toBe(true);
      await push((cm) => cm.update(view("Sure")).showModal("ask"));
      expect(await state()).toEqual([true, true]);
      await tab.click("button");
      await expect.poll(() => closes).toEqual([["yes", false]]);
      await push((cm) => cm.update(view("OK", true)).showModal("ask"));
      await tab.keyboard.press("Escape");
      await expect.poll(() => closes.at(1)).toEqual(["", false]);
      await push((cm) => cm.update(view("OK", true)));
      expect(await state()).toEqual([true, true]);
      await push((cm) => cm.update(view("OK", false)));
      expect(await state()).toEqual([false, false]);
      expect(await push((cm) => cm.showModal("ask").close("ask").get("ask").open)).toBe(false);
      expect([await state(), await read((cm) => cm.get("ask").open)]).toEqual([[false, false], false]);
      expect(await tab.problems()).toEqual([]);
    });

    test("a modal that a patch opens again gives the focus to the content that came with it", async () => {
      const { tab, push } = await live(() => dialog("ask"));
      await push((cm) => cm.showModal("ask"));
      await push((cm) => cm.close("ask"));
      await push((cm) => cm.update(dialog("ask", { open: true }, button("yes"))));
      expect(await tab.evaluate('[ask.matches(":modal"), document.activeElement.id]')).toEqual([true, "yes"]);
    });

    test("cm.get knows of popovers and details, whoever opened them", async () => {
      const { tab, push, read } = await live(() => [
        div("tip", { popover: "auto", text: "Tip" }),
        details("more", summary({ text: "More" })),
        button("local", { text: "Show" }).onClient("click", (cl) => cl.showPopover("tip")),
      ]);
      const known = () => read((cm) => [cm.get("tip").open, cm.get("more").open, cm.get("more").get("open")]);
      await push((cm) => cm.showPopover("tip").showPopover("tip"));
      expect([await tab.count(":popover-open"), await known()]).toEqual([1, [true, false, undefined]]);
      await tab.click("summary");
      await expect.poll(known).toEqual([false, true, ""]);
      await tab.click("#local");
      await expect.poll(known).toEqual([true, true, ""]);
      await push((cm) => cm.close("tip").close("tip").close("more"));
      expect([await tab.count(":popover-open,[open]"), await tab.problems()]).toEqual([0, []]);
    });
  });

  describe("what arrives in a patch", () => {
    test("a declarative shadow root is attached, as at first load", async () => {
      const card = (id, text) =>
        html`<div id=${id}><template shadowrootmode="open"><b>${text}</b><slot></slot></template><i>light</i></div>`;
      const { tab, push } = await live(() => div("all", card("first", "one")));
      const shown = (id) => tab.evaluate(`[${id}.shadowRoot?.textContent, ${id}.children.length]`);
      await push((cm) => cm.append("all", card("second", "two")));
      expect.soft([await shown("first"), await shown("second")]).toEqual([
        ["one", 1],
        ["two", 1],
      ]);
      await push((cm) => cm.update(card("second", "new")));
      expect(await shown("second")).toEqual(["new", 1]);
    });

    test("scripts run in order, and an emit waits for them", async () => {
      const { opened, open: release } = gate();
      const listen = 'addEventListener("app:go", () => ran.push("emit"))';
      const { tab, push } = await live((_, c) =>
        c.args.file ? served("text/javascript", 'ran.push("file")', opened) : div("all"),
      );
      await tab.evaluate("window.ran = []");
      await push((cm) =>
        cm
          .append("all", script({ src: "/?file=1" }), script({ text: 'ran.push("inline")' }))
          .append("all", script({ type: "module", text: listen }))
          .emit("app:go"),
      );
      release();
      await expect.poll(() => tab.evaluate("ran")).toEqual(["file", "inline", "emit"]);
    });

    test("an emit waits for the page's module scripts", async () => {
      const { opened, open: release } = gate();
      const code = 'addEventListener("app:go", ({ detail }) => (document.title = detail))';
      const { tab, network, push } = await live((_, c) => {
        if (c.args.file) return served("text/javascript", code, opened);
        return c.args.slow && script({ type: "module", src: "/?file=1" });
      });
      await tab.goto(`${network.url}/?slow=1`, { waitUntil: "commit" });
      await tab.settle();
      await push((cm) => cm.emit("app:go", "heard"));
      release();
      await expect.poll(tab.title).toBe("heard");
    });

    test("a player takes its new source", async () => {
      const view = (...tracks) =>
        audio(
          "player",
          tracks.map((track) => source({ key: track[0], src: `/?track=${track}` })),
        );
      const { tab, push } = await live((_, c) => (c.args.track ? served("audio/wav", "") : view("a1")));
      const playing = () => tab.evaluate("player.currentSrc.slice(-2)");
      await expect.poll(playing).toBe("a1");
      for (const track of ["a2", "b1"]) {
        await push((cm) => cm.update(view(track)));
        await expect.poll(playing).toBe(track);
      }
      await push((cm) => cm.setChildren("player", source("third", { src: "/?track=c1" })));
      await push((cm) => cm.set("third", { src: "/?track=c2" }));
      await expect.poll(playing).toBe("c2");
    });

    test("the window keeps its rows in view too, but shows a notice above a layout", async () => {
      const block = (height) => div({ style: { height: `${height}px` } });
      const rows = () => Array.from({ length: 30 }, () => block(50));
      const { tab, push } = await live(() => div("all", block(900), block(900)));
      await push((cm) => cm.prepend("all", block(50)));
      expect(await tab.evaluate("scrollY")).toBe(0);
      await push((cm) => cm.append("all", rows()));
      await push((cm) => cm.prepend("all", block(50)));
      expect(await tab.evaluate("scrollY")).toBe(50);
    });

    test("a player's state is set and read, and playing sends nothing", async () => {
      const header =
        "RIFF\x24\x53\x07\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x40\x1f\0\0\x40\x1f\0\0\x01\0\x08\0data\0\x53\x07\0";
      const minute = Buffer.concat([Buffer.from(header, "latin1"), Buffer.alloc(480_000, 128)]);
      const { tab, push, read } = await live(() => [
        audio("player", { src: `data:audio/wav;base64,${minute.toString("base64")}` }),
        p("level", { text: "0.25" }),
        button("quiet").onClient("click", (cl) => cl.setPlayback("player", { volume: cl.get("level").text })),
      ]);
      const playback = (cm) => cm.get("player").playback;
      await tab.waitForFunction(() => document.querySelector("audio").readyState > 2);
      expect(await read(playback)).toEqual({ paused: true, currentTime: 0, volume: 1, muted: false });
      const wanted = { paused: true, currentTime: 2, volume: 0.5, muted: true };
      expect(await push((cm) => playback(cm.setPlayback("player", wanted)))).toEqual(wanted);
      expect(await tab.evaluate("[player.currentTime, player.volume, player.muted]")).toEqual([2, 0.5, true]);
      await tab.click("#quiet");
      await expect.poll(async () => (await push(playback)).volume).toBeCloseTo(0.25);

      await push((cm) => cm.setPlayback("player", { paused: false }));
      const playsFor = async (seconds) => {
        const end = (await tab.evaluate("player.currentTime")) + seconds;
        await tab.waitForFunction((time) => document.querySelector("audio").currentTime > time, end);
        return end;
      };
      const passed = await playsFor(1);
      const playing = await read(playback);
      expect(playing.paused).toBe(false);
      expect(playing.currentTime).toBeGreaterThan(passed);
      // Each patch is followed by a report, if anything has changed.
      await playsFor(1);
      expect(await push(playback)).toEqual(playing);
      await tab.evaluate("player.pause()");
      await expect.poll(async () => (await push(playback)).paused).toBe(true);
      expect((await push(playback)).currentTime).toBeGreaterThan(playing.currentTime);
    });

    test.for([{}, { key: "row" }])(
      "rows with %j that a client callback prepends leave the others where they were",
      async (props) => {
        const row = (at) => li({ key: props.key && `${props.key}${at}`, style: { height: "40px" } });
        const { tab } = await live(() => [
          button("older").onClient("click", (cl) => cl.prepend("log", row(-2), row(-1))),
          button("warn").onClient("click", (cl) =>
            cl.scrollTo("log", 0, 0).prepend("log", li({ class: "error", text: "Failed" })),
          ),
          ul(
            "log",
            { style: { height: "200px", overflow: "auto" } },
            Array.from({ length: 20 }, (_, at) => row(at)),
          ),
        ]);
        await tab.click("#older");
        expect(await tab.evaluate("log.scrollTop")).toBe(80);
        await tab.click("#warn");
        expect(await tab.evaluate("log.scrollTop")).toBe(0);
      },
    );

    test("rows that are prepended at the top leave the others where they were", async () => {
      const rows = (from, to) =>
        Array.from({ length: to - from }, (_, at) => li(`row${from + at}`, { style: { height: "40px" } }));
      const list = (from) => ul("log", { style: { height: "200px", overflow: "auto" } }, rows(from, 40));
      const { tab, push } = await live(() => [h1({ text: "Log" }), list(20), ul("long", rows(60, 99))]);
      const tops = () => tab.evaluate("[log.scrollTop, scrollY]");
      await push((cm) => cm.prepend("log", rows(18, 20)).prepend("long", rows(59, 60)));
      expect.soft(await tops()).toEqual([80, 0]);
      await tab.evaluate("log.scrollTop = 0");
      await push((cm) => cm.update(list(15)));
      expect.soft(await tops()).toEqual([120, 0]);
      await push((cm) => cm.prepend("log", rows(14, 15)).scrollTo("log", 0, 0));
      await push((cm) => cm.prepend("log", li({ class: "error", text: "Failed" })));
      expect(await tops()).toEqual([0, 0]);
    });
  });

  describe("other scripts", () => {
    const board = (columns, onMove) =>
      div(
        "board",
        Object.entries(columns).map(([name, cards]) =>
          ul(
            name,
            cards.map((card) => li(card, { text: card })),
          ),
        ),
      ).on("card:moved", onMove);
    const drag = (move) => `${move}; board.dispatchEvent(new CustomEvent("card:moved"))`;

    test("a card that a script moved goes where the server renders it", async () => {
      let columns = { todo: ["a", "b", "c"], done: ["d"] };
      const again = (cm) => cm.update(board(columns, again));
      const { tab, push } = await live(() => board(columns, again));
      const shownAfter = async (move) => {
        await tab.evaluate(drag(move));
        await tab.settle();
        return tab.allTextContents("ul");
      };
      expect.soft(await shownAfter("done.prepend(b)")).toEqual(["abc", "d"]);
      expect.soft(await shownAfter("todo.append(a); todo.append(b)")).toEqual(["abc", "d"]);
      columns = { todo: ["b", "c"], done: ["d", "a"] };
      expect.soft(await shownAfter("done.prepend(a)")).toEqual(["bc", "da"]);
      // A drag that is still under way is left alone.
      await tab.evaluate("done.append(c)");
      await push(again);
      expect(await tab.allTextContents("ul")).toEqual(["b", "dac"]);
    });

    test("an element that removed itself stays away", async () => {
      const define = `window.runs = 0; customElements.define("x-once", class extends HTMLElement {
        connectedCallback() { runs++; this.remove(); }
      })`;
      const view = (count) =>
        div(
          "all",
          element("x-once"),
          Array.from({ length: count }, (_, key) => p({ key: count - key, text: count - key })),
        );
      const { tab, push } = await live(() => [script({ text: define }), div("all")]);
      for (const count of [0, 1, 2, 3]) await push((cm) => cm.update(view(count)));
      expect(await tab.evaluate("[runs, all.textContent]")).toEqual([1, "321"]);
    });

    test.for(["open", "closed"])(
      "a key binding spares typing inside a shadow root that is %s",
      async (mode) => {
        const keys = [];
        const { tab } = await live((page) => {
          page.bind("d", () => keys.push("d")).bind("Escape", () => keys.push("Escape"));
          return element("x-widget", "widget");
        });
        await tab.evaluate(`const root = widget.attachShadow({ mode: "${mode}" });
        root.innerHTML = "<input>"; root.firstChild.focus()`);
        await tab.keyboard.type("d");
        await tab.keyboard.press("Escape");
        await expect.poll(() => keys.at(-1)).toBe("Escape");
        expect(keys).toEqual(["Escape"]);
      },
    );
  });
}
