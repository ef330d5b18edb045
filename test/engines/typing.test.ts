import { body, button, div, form, input, option, p, select, textarea } from "toolips";
import { describe, expect, test } from "vitest";
import { serveLive, untilLive } from "../support/live.ts";
import { relay } from "../support/relay.ts";
import { inEachEngine } from "./driver/index.ts";

inEachEngine((open) => {
  /** Opens a live page behind a relay. `settle` waits until every event has been answered. */
  async function typingPage(build) {
    const live = await serveLive((page) => body(build(page), p("mark")));
    const network = await relay(live.url);
    const tab = await open(network.url);
    await untilLive(tab);
    let marks = 0;
    const push = async (callback = () => {}) => {
      const mark = `${++marks}`;
      live.page().update((cm) => callback(cm) !== 0 && cm.setText("mark", mark));
      await tab.waitForFunction((text) => document.getElementById("mark").textContent === text, mark);
    };
    const settle = () => tab.settle();
    const field = (name = "field") =>
      tab.evaluate((id) => {
        const element = document.getElementById(id);
        const caret = element.selectionStart ?? getSelection().focusOffset;
        return [element.value ?? element.textContent, caret, document.activeElement === element];
      }, name);
    return { ...live, network, tab, push, settle, field };
  }

  const FIELDS = {
    input: (value, props) => input("field", { value, ...props }),
    textarea: (value, props) => textarea("field", { value, ...props }),
    editable: (value, props) => div("field", { text: value, contenteditable: "plaintext-only", ...props }),
  };

  describe.each(Object.entries(FIELDS))("in an %s", (_, make) => {
    test("a reply that arrives after more keystrokes leaves them and the caret", async () => {
      const echo = (value) => make(value).on("input", (cm) => cm.update(echo(cm.event.value)));
      const { tab, network, settle, field, push } = await typingPage(() => echo(""));
      await tab.click("#field");
      const release = network.hold("down");
      await tab.keyboard.type("abd");
      await tab.keyboard.press("ArrowLeft");
      await tab.keyboard.type("c");
      release();
      await settle();
      expect(await field()).toEqual(["abcd", 3, true]);
      await push((cm) => cm.update(echo("from the server")));
      expect((await field())[0]).toBe("from the server");
    });

    test("a diff leaves a draft, focused or not, but changes a field that was not edited", async () => {
      const { tab, push, field } = await typingPage(() => div("box", make("one"), input("other")));
      await tab.click("#field");
      await push((cm) => cm.update(make("two")));
      expect((await field())[0]).toBe("two");
      await tab.keyboard.press("End");
      await tab.keyboard.type("!");
      await push((cm) =>
        cm.update("box", [p({ text: "new" }), make("three", { title: "t" }), input("other")]),
      );
      expect(await field()).toEqual(["two!", 4, true]);
      await tab.click("#other");
      await push((cm) => cm.update(make("four")));
      await push((cm) => cm.setText("mark", "").log(cm.get("field").value));
      expect((await field())[0]).toBe("two!");
    });

    test("setValue clears what was typed up to its event, and keeps what came after", async () => {
      const sent = [];
      const submit = (cm) => sent.push(cm.get("field").value) && cm.setValue("field", "");
      const { tab, network, settle, field } = await typingPage(() =>
        make("").bind("Enter", submit, { preventDefault: true }),
      );
      await tab.click("#field");
      const release = network.hold("down");
      await tab.keyboard.type("first\nsec");
      release();
      await settle();
      expect(await field()).toEqual(["sec", 3, true]);
      await tab.keyboard.type("ond\n");
      await settle();
      expect([await field(), sent]).toEqual([
        ["", 0, true],
        ["first", "second"],
      ]);
    });
  });

  test("setValue on each keystroke loses none of those that are under way", async () => {
    const shout = (cm) => cm.setValue("field", cm.event.value.toUpperCase());
    const { tab, network, settle, field } = await typingPage(() => input("field").on("input", shout));
    await tab.click("#field");
    const release = network.hold("down");
    await tab.keyboard.type("abdx");
    await tab.keyboard.press("Backspace");
    await tab.keyboard.press("ArrowLeft");
    await tab.keyboard.type("c");
    release();
    await settle();
    expect(await field()).toEqual(["ABCD", 3, true]);
  });

  test("a broadcast that renders a form again leaves an unfocused draft", async () => {
    const fields = (note) => [
      p({ text: note }),
      input({ name: "a", value: note }),
      textarea({ name: "b", value: note }),
    ];
    const { tab, session, page } = await typingPage(() => [form("form", fields("old")), input("other")]);
    await tab.fill("[name=a]", "draft");
    await tab.click("#other");
    page().join(session.room("all"));
    session.room("all").broadcast((m) => m.setChildren("form", fields("new")));
    await tab.waitForSelector(':text("new")');
    expect([await tab.inputValue("[name=a]"), await tab.inputValue("[name=b]")]).toEqual(["draft", "new"]);
  });

  test.each(["a diff", "setValue"])("a number field keeps its dot when %s echoes its value", async (how) => {
    const make = (value) =>
      input("field", { type: "number", step: "any", value }).on("input", (cm) =>
        how === "setValue" ? cm.setValue("field", cm.event.value) : cm.update(make(cm.event.value)),
      );
    const { tab, settle } = await typingPage(() => make(""));
    await tab.click("#field");
    for (const key of "10.5") {
      await tab.keyboard.type(key);
      await settle();
    }
    expect(await tab.inputValue("#field")).toBe("10.5");
  });

  describe("ticks and choices", () => {
    test.each([
      ["set", (cm) => cm.set("box", { checked: false })],
      ["setValue", (cm) => cm.setValue("box", false)],
      ["rendering it again as unticked", (cm, make) => cm.update(make())],
    ])("the server unticks by %s a box that the user ticked", async (_, refuse) => {
      const make = () =>
        input("box", { type: "checkbox", checked: false }).on("change", (cm) => refuse(cm, make));
      const { tab, settle } = await typingPage(make);
      await tab.click("#box");
      await settle();
      expect(await tab.isChecked("#box")).toBe(false);
    });

    test("a box with no checked prop, and a choice that the diff does not touch, stay as the user left them", async () => {
      const make = (note) =>
        div(
          "box",
          p({ text: note }),
          input("tick", { type: "checkbox" }).on("change", (cm) => cm.update(make("ticked"))),
          select("pick", option({ text: "a" }), option({ text: "b" })),
        );
      const { tab } = await typingPage(() => make(""));
      await tab.selectOption("#pick", "b");
      await tab.click("#tick");
      await tab.waitForSelector(':text("ticked")');
      expect([await tab.isChecked("#tick"), await tab.inputValue("#pick")]).toEqual([true, "b"]);
    });

    test("a late answer to a tick does not undo the next one", async () => {
      const make = (checked) =>
        input("box", { type: "checkbox", checked }).on("change", (cm) => cm.update(make(cm.event.checked)));
      const { tab, network, settle } = await typingPage(() => make(false));
      await tab.evaluate(() => {
        window.states = [];
        const box = document.getElementById("box");
        new MutationObserver(() => states.push(box.checked)).observe(box, { attributeFilter: ["checked"] });
      });
      const release = network.hold("down");
      await tab.click("#box");
      await tab.click("#box");
      release();
      await settle();
      expect(await tab.evaluate("states")).toEqual([false, false]);
    });

    test("the server refuses a choice of a select or a radio button by rendering the old one", async () => {
      const again = (cm) => cm.update(make());
      const radio = (value) =>
        input({ id: value, type: "radio", name: "r", value, checked: value === "x" }).on("change", again);
      const make = () =>
        div(
          "box",
          select("pick", { value: "a" }, option({ text: "a" }), option({ text: "b" })).on("change", again),
          radio("x"),
          radio("y"),
        );
      const { tab, settle } = await typingPage(make);
      await tab.selectOption("#pick", "b");
      await tab.click("#y");
      await settle();
      expect([await tab.inputValue("#pick"), await tab.isChecked("#x")]).toEqual(["a", true]);
    });
  });

  test("what is typed and clicked while the page is still loading is not lost", async () => {
    let finish: () => void;
    const got = [];
    const { url } = await serveLive(async (_, c) => {
      c.write(
        body(
          input("field"),
          button("go", { text: "Go" }).on("click", (cm) => got.push(cm.get("field").value)),
        ),
      );
      // WebKit shows nothing of a page until it has some bulk.
      c.write(p({ text: "word ".repeat(300) }));
      await c.flush();
      await new Promise((resolve) => (finish = resolve));
      c.write(
        " and ",
        p("late", { text: "late" }).on("click", (cm) => cm.setText("late", `${cm.get("late").text}r`)),
      );
    });
    const tab = await open();
    await tab.goto(url, { waitUntil: "commit" });
    await tab.fill("#field", "early");
    await tab.click("#go");
    expect(await tab.getAttribute("html", "data-toolips")).toBe("connecting");
    finish();
    await expect.poll(() => got).toEqual(["early"]);
    await tab.click("#late");
    await tab.waitForSelector(':text("later")');
    expect(await tab.problems()).toEqual([]);
  });

  test("a timer reads what the user has typed and what client callbacks have changed", async () => {
    const local = (cl) => cl.addClass("menu", "open").setText("label", "local").remove("gone");
    const { tab, page } = await typingPage(() => [
      input("field"),
      div("menu", { class: "menu" }, p("label"), p("gone", { text: "x" })),
      button("go", { text: "Go" }).onClient("click", local),
    ]);
    await tab.click("#go");
    await tab.fill("#field", "typed");
    let seen: unknown;
    page().every(20, (cm) => {
      seen = [
        cm.get("field").value,
        cm.get("field").caret,
        cm.get("menu").get("class"),
        cm.get("menu").text,
        cm.has("gone"),
      ];
    });
    await expect.poll(() => seen).toEqual(["typed", 5, "menu open", "local", false]);
  });
});
