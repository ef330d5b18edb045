import {
  button,
  buttonSelect,
  div,
  form,
  input,
  model,
  options,
  select,
  textarea,
  textDiv,
  view,
} from "toolips";
import { describe, expect, test } from "vitest";
import { inEachEngine } from "./driver/index.ts";
import { liveTab } from "./live-tab.ts";

inEachEngine((open) => {
  /** Opens a view of `{ value }`. `both` gives what the field `.f` shows and the state, once all is answered. */
  async function bound(value, content) {
    let state: { value: unknown };
    const Form = view("Form", (_, self) => {
      state = self.state({ value });
      return div(content(state));
    });
    const live = await liveTab(open, () => Form());
    const { tab, network, read } = live;
    const both = async () => {
      await read();
      const shown = await tab.evaluate(() => {
        const ticks = [...document.querySelectorAll("[type=radio],[type=checkbox],option")];
        if (ticks.length) return ticks.filter((one) => one.checked ?? one.selected).map((one) => one.value);
        const field = document.querySelector(".f");
        return field.validity?.badInput ? "half typed" : (field.value ?? field.textContent);
      });
      return [shown, state.value];
    };
    /** Types before any answer arrives. */
    const typeAhead = async (text) => {
      const release = network.hold("down");
      await tab.keyboard.type(text);
      release();
    };
    const retype = async (text) => {
      await tab.click(".f");
      await tab.keyboard.press("Control+a");
      await tab.keyboard.press("Backspace");
      if (text) await tab.keyboard.type(text);
    };
    const set = (value) => live.push(() => void Object.assign(state, { value }));
    return { ...live, both, typeAhead, retype, set };
  }
  const props = (state, options) => ({ class: "f", ...model(state, "value", options) });

  describe.each(Object.entries({ input, textarea, textDiv }))("in a bound %s", (_, field) => {
    test("code changes and refuses entries, answered at once or late, and the caret stays", async () => {
      const { tab, both, typeAhead, set } = await bound("", (state) =>
        field(props(state)).on("input", () => {
          state.value = state.value.toUpperCase().replace(/\d/g, "");
        }),
      );
      await tab.click(".f");
      await tab.keyboard.type("a");
      expect(await both()).toEqual(["A", "A"]);
      await tab.keyboard.type("1");
      expect(await both()).toEqual(["A", "A"]);
      await typeAhead("b2c3d");
      expect(await both()).toEqual(["ABCD", "ABCD"]);
      await tab.keyboard.press("ArrowLeft");
      for (const key of "x4y") {
        await tab.keyboard.type(key);
        await both();
      }
      expect(await both()).toEqual(["ABCXYD", "ABCXYD"]);
      await set("later");
      expect(await both()).toEqual(["later", "later"]);
    });
  });

  test("a failed callback takes the entry back", async () => {
    const { tab, both } = await bound("", (state) =>
      input(props(state)).on("input", async () => {
        await Promise.resolve();
        if (state.value.includes("!")) throw new Error("No shouting.");
      }),
    );
    await tab.click(".f");
    await tab.keyboard.type("a!b");
    expect(await both()).toEqual(["ab", "ab"]);
  });

  test("a number keeps its text until code sets it, to what it was too", async () => {
    const { tab, both, retype, set } = await bound(0, (state) => [
      input(props(state)).on("input", () => {
        state.value = Math.min(state.value, 50);
      }),
      button("one", { text: "One" }).on("click", () => {
        state.value = 1;
      }),
      button("idle", { text: "Idle" }).on("click", () => {}),
    ]);
    await retype("1.50");
    await tab.click("#idle");
    expect(await both()).toEqual(["1.50", 1.5]);
    await set(7);
    expect(await both()).toEqual(["7", 7]);
    for (const [text, shown] of [
      ["1e", "half typed"],
      ["", ""],
      ["1.0", "1.0"],
    ]) {
      await retype(text);
      expect(await both()).toEqual([shown, 1]);
      await tab.click("#one");
      expect(await both()).toEqual(["1", 1]);
    }
    await retype("1e");
    await both();
    await set(2);
    expect(await both()).toEqual(["2", 2]);
    await retype("99");
    expect(await both()).toEqual(["50", 50]);
  });

  test("a field follows an object that takes the place of its own", async () => {
    const { tab, both, retype } = await bound({ n: 0 }, (state) => [
      input({ class: "f", ...model(state.value, "n") }),
      button("reset", { text: "Reset" }).on("click", () => {
        state.value = { n: 0 };
      }),
    ]);
    await retype("");
    await tab.click("#reset");
    expect(await both()).toEqual(["0", { n: 0 }]);
  });

  test.each([
    ["each key", undefined],
    ["a debounce", { debounce: 60_000 }],
  ])("with %s, a reset after submit keeps only what was typed after it", async (_, options) => {
    const sent = [];
    const { tab, both, typeAhead } = await bound("", (state) =>
      form(input(props(state, options))).on("submit", () => {
        sent.push(state.value);
        state.value = "";
      }),
    );
    await tab.click(".f");
    await tab.keyboard.type("one\n");
    expect(await both()).toEqual(["", ""]);
    await typeAhead("two\nthree\nfo");
    expect((await both())[0]).toBe("fo");
    await tab.keyboard.type("ur\n");
    expect([await both(), sent]).toEqual([
      ["", ""],
      ["one", "two", "three", "four"],
    ]);
  });

  test("a refused tick is taken back, and a click's callback does not disturb one", async () => {
    const { tab, both } = await bound([], (state) =>
      ["a", "b"].map((value) =>
        input({ id: value, value, ...props(state) })
          .on("click", () => state.value.sort())
          .on("input", () => state.value.splice(1)),
      ),
    );
    await tab.click("#a");
    await tab.click("#b");
    expect(await both()).toEqual([["a"], ["a"]]);
  });

  test.each([
    [
      "radio buttons",
      (props) => ["a", "b", "c"].map((value) => input({ type: "radio", name: "r", value, ...props })),
    ],
    ["buttonSelect", (props) => buttonSelect("r", { options: ["a", "b", "c"], ...props })],
  ])("%s show a refusal, and a later change", async (_, field) => {
    const { tab, both, set } = await bound("a", (state) => {
      const oninput = () => {
        if (state.value === "b") state.value = "a";
      };
      return field({ ...props(state), oninput });
    });
    await tab.click("input[value=b]");
    expect(await both()).toEqual([["a"], "a"]);
    await tab.click("input[value=c]");
    expect(await both()).toEqual([["c"], "c"]);
    await set("a");
    expect(await both()).toEqual([["a"], "a"]);
  });

  test("a multiple select shows a refusal, and is emptied by code", async () => {
    const { tab, both, set } = await bound([], (state) =>
      select(props(state), options("a", "b", "c")).on("input", () => state.value.splice(2)),
    );
    await tab.evaluate(() => {
      const field = document.querySelector("select");
      for (const option of field.options) option.selected = true;
      field.dispatchEvent(new Event("input", { bubbles: true }));
    });
    expect(await both()).toEqual([
      ["a", "b"],
      ["a", "b"],
    ]);
    await set([]);
    expect(await both()).toEqual([[], []]);
  });
});
