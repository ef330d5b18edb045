import {
  button,
  buttonSelect,
  details,
  div,
  element,
  form,
  input,
  options,
  output,
  p,
  script,
  select,
  summary,
  textarea,
  textDiv,
} from "toolips";
import { describe, expect, test } from "vitest";

export function fields(live) {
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
      const view = () =>
        input("box", { type: "checkbox", checked: false }).on("click", (cm) => cm.update(view()));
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

    test("text that the browser restores to an empty field reaches its callback", async () => {
      const { tab, network } = await live((_, c) => {
        c.setHeader("cache-control", "no-store");
        return [
          script({ text: 'addEventListener("unload", () => {})' }),
          input("query").on("input", (cm) => cm.setText("found", cm.event.value)),
          p("found"),
        ];
      });
      await tab.fill("#query", "fig");
      await tab.settle();
      await tab.goto(`${network.url}/?other`);
      await tab.goBack();
      await tab.settle();
      await expect.poll(() => tab.evaluate("query.value === found.textContent")).toBe(true);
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
}
