// What elements hold outside their attributes, and what events tell.
import {
  audio,
  button,
  buttonSelect,
  details,
  dialog,
  div,
  element,
  form,
  h1,
  html,
  input,
  li,
  options,
  output,
  p,
  script,
  select,
  source,
  summary,
  textarea,
  textDiv,
  ul,
} from "toolips";
import { describe, expect, test } from "vitest";
import { gate } from "../support/live.ts";
import { inEachEngine } from "./driver/index.ts";
import { liveTab } from "./live-tab.ts";

/** A file that the page's own route serves, once `held` has settled. */
async function served(type, text, held?) {
  await held;
  return new Response(text, { headers: { "content-type": type } });
}

inEachEngine((open) => {
  const live = (build) => liveTab(open, build);

  describe("a refusal", () => {
    test("at a field's own change shows, whatever its kind", async () => {
      const again = (cm) => cm.update(view());
      const view = () =>
        div(
          "all",
          input("amount", { type: "number", value: 100 }).on("change", again),
          textarea("note", { value: "kept" }).on("change", again),
          textarea("free").on("change", again),
          input("draft", { value: "" }).on("input", again),
          buttonSelect("size", { options: ["s", "m"], value: "s" }).on("change", again),
          select("tags", { multiple: true, value: ["a"] }, options("a", "b")).on("change", again),
        );
      const { tab, read } = await live(view);
      for (const name of ["amount", "note", "free", "draft"]) await tab.fill(`#${name}`, "200");
      await tab.click("[value=m]");
      await tab.selectOption("#tags", ["a", "b"]);
      const names = ["amount", "note", "free", "draft", "size"];
      const values = ["100", "kept", "200", "200", "s"];
      expect(await read((cm) => names.map((name) => cm.get(name).value))).toEqual(values);
      expect(await tab.evaluate((all) => all.map((id) => document.getElementById(id).value), names)).toEqual(
        values,
      );
      expect(await tab.evaluate("tags.selectedOptions.length")).toBe(1);
    });

    test("leaves a choice that was made after its event", async () => {
      const view = (value) =>
        select("pick", { value }, options("a", "b", "c")).on("change", (cm) =>
          cm.event.value === "b" ? cm.update(view("a")) : undefined,
        );
      const { tab, network } = await live(() => view("a"));
      const release = network.hold("down");
      await tab.selectOption("#pick", "b");
      await tab.selectOption("#pick", "c");
      release();
      await tab.settle();
      expect(await tab.inputValue("#pick")).toBe("c");
    });

    test("unticks a box from its click", async () => {
      const view = () => input("box", { type: "checkbox", checked: false }).on("click", (cm) => cm.update(view()));
      const { tab } = await live(view);
      await tab.click("#box");
      await tab.settle();
      expect(await tab.isChecked("#box")).toBe(false);
    });

    test("closes a details element again", async () => {
      const seen = [];
      const view = () =>
        details("more", { open: false }, summary({ text: "More" })).on("toggle", (cm) => {
          seen.push(cm.event.open);
          cm.update(view());
        });
      const { tab } = await live(view);
      await tab.click("summary");
      await expect.poll(() => seen).toEqual([true, false]);
    });
  });

  describe("fields", () => {
    test("a slider takes a value and its new limits together", async () => {
      const view = (value, max) => input("level", { type: "range", value, max });
      const { tab, push } = await live(() => view(50, 100));
      const shownAfter = (change) => push(change).then(() => tab.inputValue("#level"));
      expect.soft(await shownAfter((cm) => cm.update(view(180, 220)))).toBe("180");
      await tab.fill("#level", "200");
      await push((cm) => cm.setValue("level", 180));
      expect.soft(await shownAfter((cm) => cm.update(view(300, 400)))).toBe("300");
      expect.soft(await shownAfter((cm) => cm.set("level", { value: 450, max: 500 }))).toBe("450");
      await tab.fill("#level", "7");
      expect.soft(await shownAfter((cm) => cm.update(view(450, 600)))).toBe("7");
    });

    test("a half-typed number is a draft, which setValue clears but an echo does not", async () => {
      const echo = (cm) => cm.setValue("echo", cm.event.value);
      const view = (value) => input("amount", { type: "number", value });
      const { tab, read } = await live(() => [view(""), input("echo", { type: "number" }).on("input", echo)]);
      await tab.click("#amount");
      await tab.keyboard.type("1e");
      await read((cm) => cm.update(view(7)));
      expect.soft(await tab.inputValue("#amount")).not.toBe("7");
      await read((cm) => cm.setValue("amount", ""));
      expect.soft(await tab.evaluate("[amount.value, amount.validity.badInput]")).toEqual(["", false]);
      await tab.click("#echo");
      for (const key of "-5") {
        await tab.keyboard.type(key);
        await tab.settle();
      }
      expect(await tab.inputValue("#echo")).toBe("-5");
    });

    test("cm.get reads what a script put in any kind of field, as the form does", async () => {
      const define = `customElements.define("x-stars", class extends HTMLElement {
        static formAssociated = true; inner = this.attachInternals();
      });
      customElements.define("x-dial", class extends HTMLElement { value = 1; checked = false; });`;
      const names = ["token", "story", "stars", "sum", "dial"];
      let seen: unknown;
      const { tab, push } = await live(() => [
        script({ text: define }),
        form(
          input("token", { type: "hidden" }),
          textarea("story"),
          element("x-stars", "stars", { name: "stars" }),
          output("sum"),
          element("x-dial", "dial"),
          button({ text: "Send" }),
        ).on("submit", (cm) => {
          seen = [names.map((name) => cm.get(name).value), { ...cm.event.form }, cm.get("dial").checked];
        }),
      ]);
      await tab.evaluate(`token.value = "t"; story.textContent = "s"; stars.inner.setFormValue("4");
        sum.value = "9"; dial.value = 3; dial.checked = true`);
      await tab.click("button");
      await tab.settle();
      expect.soft(seen).toEqual([["t", "s", "4", "9", "3"], { token: "t", story: "s", stars: "4" }, true]);
      await push((cm) => cm.setValue("dial", 5).setValue("dial", false));
      expect(await tab.evaluate("[dial.value, dial.checked]")).toEqual([5, false]);
    });

    test.for(["reload", "Back"])("the fields and the server agree after %s", async (how) => {
      const { tab, network } = await live((_, c) => {
        // The page must load again, and not come out of the back/forward cache.
        c.setHeader("cache-control", "no-store");
        return [
          script({ text: 'addEventListener("unload", () => {})' }),
          input("extra", { type: "checkbox" }).on("change", (cm) => cm.setText("total", cm.event.checked)),
          p("total", { text: "false" }),
        ];
      });
      await tab.click("#extra");
      await tab.settle();
      if (how === "Back") await tab.goto(`${network.url}/?other`);
      await (how === "Back" ? tab.goBack() : tab.reload());
      await tab.settle();
      await expect.poll(() => tab.evaluate("String(extra.checked) === total.textContent")).toBe(true);
    });

    test("a textDiv keeps its caret when it moves, and shows its placeholder when emptied", async () => {
      const rows = (keys) =>
        div(
          "rows",
          keys.map((key) => div({ key }, key === "a" ? textDiv("note", { placeholder: "Say" }) : key)),
        );
      const { tab, push } = await live(() => [rows(["a", "b", "c"]), div("other")]);
      await tab.click("#note");
      await tab.keyboard.type("ad");
      await tab.keyboard.press("ArrowLeft");
      await push((cm) => cm.update(rows(["b", "c", "a"])));
      await tab.keyboard.type("b");
      await push((cm) => cm.move("note", "other"));
      await tab.keyboard.type("c");
      expect.soft(await tab.textContent("#note")).toBe("abcd");
      await tab.keyboard.press("Control+a");
      await tab.keyboard.press("Backspace");
      expect(await tab.evaluate('note.matches(":empty")')).toBe(true);
      await tab.keyboard.type("new");
      expect(await tab.textContent("#note")).toBe("new");
    });
  });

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

    test("a key binding spares typing inside a shadow root", async () => {
      const keys = [];
      const { tab } = await live((page) => {
        page.bind("d", () => keys.push("d")).bind("Escape", () => keys.push("Escape"));
        return div("widget");
      });
      await tab.evaluate(`widget.attachShadow({ mode: "open" }).innerHTML = "<input>";
        widget.shadowRoot.firstChild.focus()`);
      await tab.keyboard.type("d");
      await tab.keyboard.press("Escape");
      await expect.poll(() => keys.at(-1)).toBe("Escape");
      expect(keys).toEqual(["Escape"]);
    });
  });

  describe("events", () => {
    test("whileBusy drops a second submit, but none after the answer or another event", async () => {
      let saved = 0;
      const { tab, network } = await live(() =>
        form(input("title"), button({ text: "Save" }))
          .on("change", () => {})
          .on("submit", () => saved++, { whileBusy: "drop" }),
      );
      const release = network.hold("down");
      await tab.fill("#title", "One");
      await tab.dblclick("button");
      release();
      await tab.settle();
      expect(saved).toBe(1);
      await tab.click("button");
      await expect.poll(() => saved).toBe(2);
    });

    test("debounced text arrives before the blur that closes its editor", async () => {
      const seen = [];
      const { tab } = await live(() => [
        input("title")
          .on("input", (cm) => seen.push(cm.event.value), { debounce: 60_000 })
          .on("blur", (cm) => seen.push("blur") && cm.remove("title")),
        input("other"),
      ]);
      await tab.click("#title");
      await tab.keyboard.type("ab");
      await tab.keyboard.press("Tab");
      await expect.poll(() => seen).toEqual(["ab", "blur"]);
    });

    test.for(["on", "onClient"])("a row that is faded twice by %s goes once, quietly", async (on) => {
      const fade = (m) => m.next("row", (later) => later.remove("row").append("all", "gone"));
      const { tab, push, journal } = await live(() => div("all", p("row")[on]("click", fade)));
      await tab.evaluate("window.fading = row.animate({ opacity: 0 }, 600_000); row.click(); row.click()");
      await tab.settle();
      await tab.evaluate("fading.finish()");
      await tab.waitForSelector("#row", { state: "detached" });
      await push();
      expect([await tab.textContent("#all"), journal.errors, await tab.problems()]).toEqual(["gone", [], []]);
    });

    test("an event tells where in its element the pointer was, and which button and keys were down", async () => {
      const seen = [];
      const look = { position: "fixed", left: "100px", top: "50px", padding: "20px", border: "5px solid" };
      const { tab } = await live(() =>
        div({ style: look }, div({ style: { width: "99px", height: "99px" } })).on("mousedown", ({ event }) =>
          seen.push([event.offsetX, event.offsetY, event.button, event.shiftKey, event.ctrlKey]),
        ),
      );
      await tab.mouse.click(110, 65);
      await tab.keyboard.down("Shift");
      await tab.mouse.click(145, 105, { button: "middle" });
      await tab.keyboard.up("Shift");
      await expect
        .poll(() => seen)
        .toEqual([
          [5, 10, 0, false, false],
          [40, 50, 1, true, false],
        ]);
    });

    test("visible fires each time that an element comes into view", async () => {
      const seen = [];
      const watched = (name) => p(name, { text: name }).on("visible", () => seen.push(name));
      const { tab, push } = await live(() => [
        div("all", watched("near")),
        div({ style: { height: "3000px" } }),
        watched("far"),
      ]);
      await expect.poll(() => seen).toEqual(["near"]);
      await tab.evaluate("far.scrollIntoView()");
      await expect.poll(() => seen).toEqual(["near", "far"]);
      await tab.evaluate("scrollTo(0, 0)");
      await expect.poll(() => seen).toEqual(["near", "far", "near"]);
      await push((cm) => cm.append("all", watched("new")));
      await expect.poll(() => seen).toEqual(["near", "far", "near", "new"]);
    });
  });
});
