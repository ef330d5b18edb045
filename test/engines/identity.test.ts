import {
  body,
  button,
  dialog,
  div,
  form,
  input,
  label,
  li,
  options,
  select,
  span,
  textbox,
  ul,
} from "toolips";
import { describe, expect, test } from "vitest";
import { roundTrip } from "../session/convergence/in-page.ts";
import { Records } from "../session/convergence/records.ts";
import { serveLive } from "../support/live.ts";
import { relay } from "../support/relay.ts";
import { serve } from "../support/serve.ts";
import { inEachEngine } from "./driver/index.ts";

/** The three ways in which new content reaches a browser. */
const WAYS = {
  "a diff": ({ page }, content) => page().update((cm) => cm.update("app", content)),
  "a broadcast": ({ session }, content) =>
    session.room("all").broadcast((m) => m.setChildren("app", content)),
  "a re-sync": ({ page }, content) => {
    page().core.outbox.markStale();
    page().update((cm) => cm.update("app", content));
  },
};

inEachEngine((open) => {
  /** Opens a page with content. `read` gives what the server takes a named field to hold. */
  async function showing(content, way = "a diff") {
    const live = await serveLive((page) => {
      page.join(live.session.room("all"));
      return body(
        div("app", content),
        button("barrier", { text: "Wait" }).on("click", () => {}),
      );
    });
    const tab = await open(live.url);
    await tab.settle();
    const barrier = () => tab.evaluate("document.getElementById('barrier').click()").then(() => tab.settle());
    const inTurn = (callback) => new Promise((resolve) => live.page().update((cm) => resolve(callback(cm))));
    return {
      tab,
      barrier,
      inTurn,
      read: (name) => inTurn((cm) => cm.get(name).value),
      values: () => tab.evaluate("[...document.querySelectorAll('input')].map(({ value }) => value)"),
      async show(next) {
        await barrier();
        WAYS[way](live, next);
        await barrier();
      },
    };
  }

  describe.for(Object.keys(WAYS))("in %s", (way) => {
    test("a draft stays with its key, whatever the names in or on the element", async () => {
      const records = (key) => [
        form({ key }, textbox("inside", { value: key })),
        form("named", { key }, textbox("below", { value: key })),
        textbox("itself", { key, value: key }),
        ul(["a", "b"].map((row) => li({ key: row }, row === key && textbox("wandering", { value: key })))),
      ];
      const names = ["inside", "below", "itself", "wandering"];
      const { tab, show, read, values } = await showing(records("a"), way);
      for (const name of names) await tab.fill(`#${name}`, "draft");
      await show([div({ text: "Error" }), records("a")]);
      expect(await values()).toEqual(names.map(() => "draft"));
      await show(records("b"));
      expect([await values(), await Promise.all(names.map(read))]).toEqual(
        [names, names].map((all) => all.map(() => "b")),
      );
    });

    test("each text stays in its unkeyed field, and a password in no other", async () => {
      const row = (props) => div(input(props));
      const note = (text) => div(label({ text }), input());
      const first = [row({ name: "first" }), row({ name: "last" }), input({ type: "password" })];
      const { tab, show, values } = await showing([first, ["Ann", "Bea"].map(note)], way);
      await tab.fill("[name=first]", "Ada");
      await tab.fill("[name=last]", "Byron");
      await tab.fill("[type=password]", "secret");
      await tab.fill("div:nth-child(4) > input", "for Ann");
      await tab.fill("div:nth-child(5) > input", "for Bea");
      await show([div({ text: "Error" }), first.slice(0, 2), input(), ["Bea", "Cy"].map(note)]);
      expect(await values()).toEqual(["Ada", "Byron", "", "for Bea", ""]);
    });

    test("a choice follows its value", async () => {
      const list = (value, ...choices) => select("choice", { value }, options(...choices));
      const { tab, show, read } = await showing(list("Paris", "Paris", "Nice", "Lyon"), way);
      const chosen = async () => [await tab.inputValue("#choice"), await read("choice")];
      await tab.selectOption("#choice", "Nice");
      await show(list("Rome", "Rome", "Bari", "Pisa"));
      expect(await chosen()).toEqual(["Rome", "Rome"]);
      await show(list(undefined, "Bea", "Cy"));
      await tab.selectOption("#choice", "Cy");
      await show(list(undefined, "Al", "Bea", "Cy", "Di"));
      expect(await chosen()).toEqual(["Cy", "Cy"]);
      await show(list(undefined, "Di", { label: "Away", options: ["Al", "Cy"] }));
      expect(await chosen()).toEqual(["Cy", "Cy"]);
      await show(list("Bea", "Al", "Bea", "Cy"));
      await tab.selectOption("#choice", "Cy");
      await show(list("Bea", "Al", "Bea"));
      expect(await chosen()).toEqual(["Bea", "Bea"]);
    });
  });

  test("a long select keeps the user's choice while options come one by one, and then takes a new value", async () => {
    const names = (from) => Array.from({ length: 120 }, (_, index) => `${from + index}`);
    const add = (cm) => {
      for (const option of options(...names(200))) cm.prepend("choice", option);
    };
    const { url } = await serveLive(() =>
      body(
        select("choice", options(...names(0))),
        button("add").on("click", (cm) => add(cm) ?? cm.setText("add", "added")),
        button("set").on("click", (cm) => add(cm) ?? cm.setValue("choice", "9").setText("set", "set")),
      ),
    );
    const tab = await open(url);
    await tab.selectOption("#choice", "7");
    for (const [name, text, value] of [
      ["add", "added", "7"],
      ["set", "set", "9"],
    ]) {
      await tab.click(`#${name}`);
      await expect.poll(() => tab.textContent(`#${name}`)).toBe(text);
      expect(await tab.inputValue("#choice")).toBe(value);
    }
  });

  test("an update of an element itself makes it anew if its key changes, and the callback reads the new one", async () => {
    const editor = (key) =>
      form("editor", { key }, textbox("title", { value: key }), select("size", options("s", key)));
    const { tab, barrier, inTurn, values } = await showing(editor("a"));
    await tab.fill("#title", "draft");
    await barrier();
    expect(await inTurn((cm) => cm.update(editor("b")).get("title").value)).toBe("b");
    await tab.selectOption("#size", "b");
    await barrier();
    expect(await inTurn((cm) => cm.update("size", options("m", "s")).get("size").value)).toBe("m");
    await barrier();
    expect([await values(), await tab.inputValue("#size")]).toEqual([["b"], "m"]);
  });

  test("a dialog that the server has opened is shut when its key changes", async () => {
    const box = (key) => dialog("box", { key, text: key });
    const { tab, inTurn, barrier } = await showing(box("a"));
    expect(await inTurn((cm) => cm.showModal("box").update(box("b")).get("box").open)).toBe(false);
    await barrier();
    expect(await tab.$eval("#box", ({ open }) => open)).toBe(false);
  });

  test("a body whose key changes keeps no draft", async () => {
    const view = (key) => body("all", { key }, textbox("title", { value: key }));
    const { url, page } = await serveLive(() => view("a"));
    const tab = await open(url);
    await tab.fill("#title", "draft");
    page().update((cm) => cm.update(view("b")));
    await expect.poll(() => tab.inputValue("#title")).toBe("b");
  });

  test("a named password field can be shown, but not passed to a field of another name", async () => {
    const field = (type, name) => input("field", { type, name });
    const { tab, show, values, read } = await showing(field("password", "secret"));
    await tab.fill("#field", "secret");
    await show(field("text", "secret"));
    expect(await values()).toEqual(["secret"]);
    await show(field("text", "city"));
    expect([await values(), await read("field")]).toEqual([[""], ""]);
  });

  test.for([101, 102])("drafts and stale events stay with their records (seed %i)", async (seed) => {
    const records = new Records();
    const tab = await open(`${(await serve(records.app)).url}/?seed=${seed}`);
    await tab.settle();
    await records.run({
      isBrowser: true,
      evaluate: (run, argument) => tab.evaluate(run, argument),
      settle: () => tab.evaluate(roundTrip),
    });
  });

  async function refilling(items) {
    const list = () =>
      ul(
        "list",
        items.slice(0, 3).map((item, at) =>
          li(
            span({ text: item }),
            button({ text: "Delete" }).on("click", (cm) => [items.splice(at, 1), cm.update(list())]),
          ),
        ),
      );
    const live = await serveLive((page) => {
      page.state({ saved: true });
      return body(list());
    });
    const network = await relay(live.url);
    const tab = await open(network.url);
    await tab.settle();
    return { ...live, network, tab };
  }

  test("a double click on Delete in an unkeyed list that refills removes one row", async () => {
    const items = ["Row 1", "Row 2", "Row 3", "Row 4", "Row 5"];
    const { tab, network } = await refilling(items);
    const release = network.hold("down");
    await tab.dblclick("button");
    release();
    await tab.settle();
    expect(await tab.allTextContents("span")).toEqual(["Row 2", "Row 3", "Row 4"]);
    expect(items).toHaveLength(4);
  });

  test("clicks that waited for a revival reach only the rows that the user saw", async () => {
    const items = ["Ann", "Bea", "Cy", "Di", "Ed"];
    const { tab, network, page } = await refilling(items);
    network.offline = true;
    page().core.abandon();
    await tab.waitForSelector("html:not([data-toolips=live])");
    await tab.click("li:nth-child(1) button");
    await tab.click("li:nth-child(3) button");
    items.shift();
    network.offline = false;
    await tab.settle();
    expect(items).toEqual(["Bea", "Di", "Ed"]);
  });
});
