import { view } from "toolips";
import { Button, Combobox, Dialog, Form } from "toolips/ui";
import { expect, test } from "vitest";
import { z } from "zod";

const cities = ["Bergen", "Berlin", "Bern", "Oslo", "Paris", "Zürich"];
const FIELD = "[role=combobox]";
const SHOWN = "[aria-expanded=true] + * [role=option]:not([hidden])";

const Trip = view("Trip", ({ options, log }, self) => {
  const state = self.state({ city: "Oslo" });
  const onChange = (city) => {
    log.push(city);
    if (city !== "Zürich") state.city = city;
  };
  return [
    Combobox({ label: "City", options, value: state.city, onChange }),
    Button({ id: "save", text: "Save" }).on("click", () => log.push(`saved ${state.city}`)),
  ];
});

export function comboboxScenarios(show) {
  async function trip(options) {
    const log = [];
    const shown = await show(() => Trip({ options, log }));
    const { tab } = shown;
    const press = async (...keys) => {
      for (const key of keys) await tab.keyboard.press(key);
    };
    const retype = async (text) => {
      await tab.focus(FIELD);
      await tab.$eval(FIELD, (field) => field.select());
      await tab.keyboard.type(text);
    };
    const settled = () => tab.settle().then(() => tab.inputValue(FIELD));
    return { ...shown, log, press, retype, settled };
  }

  test("a combobox is a field of a form, from the keyboard alone", async () => {
    const got = [];
    const { tab, faults, expectFocus } = await show(() =>
      Form(
        {
          schema: z.object({ city: z.string("Pick a city.") }),
          onSubmit: ({ city }) => got.push(city),
          reset: true,
        },
        Combobox({ name: "city", label: "City", hint: "In Europe.", options: cities }),
        Button({ id: "save", type: "submit", text: "Save" }),
      ),
    );
    await tab.click("#save");
    await expectFocus(`${FIELD}[aria-invalid=true]`);
    expect([await tab.textContent(".ui-error"), await faults()]).toEqual(["Pick a city.", []]);
    await tab.keyboard.type("oslo");
    await tab.keyboard.press("Tab");
    await tab.keyboard.press("Enter");
    await expect.poll(() => got).toEqual(["Oslo"]);
    await expect.poll(() => tab.inputValue(FIELD)).toBe("");
    expect(await tab.textContent(".ui-error")).toBe("");
  });

  test("a combobox opens, moves and chooses without the server, and goes back if the app refuses", async () => {
    const { tab, network, faults, log, press, retype, settled } = await trip(cities);
    await tab.focus(FIELD);
    const release = network.hold("down");
    await press("ArrowDown", "ArrowDown");
    expect(await tab.allTextContents(SHOWN)).toEqual(cities);
    const active = await tab.getAttribute(FIELD, "aria-activedescendant");
    expect(await tab.textContent(`[id="${active}"][aria-selected=true]`)).toBe("Paris");
    await press("Enter");
    expect([await tab.inputValue(FIELD), await tab.count(SHOWN)]).toEqual(["Paris", 0]);
    release();
    expect(await settled()).toBe("Paris");

    await tab.click(FIELD);
    await press("ArrowUp");
    expect(await faults()).toEqual([]);
    await tab.click('[role=option]:text("Zürich")');
    expect(await settled()).toBe("Paris");
    await retype("zur\n");
    await expect.poll(() => log).toEqual(["Paris", "Zürich", "Zürich"]);
    await expect.poll(settled).toBe("Paris");

    await retype("ber");
    await press("Escape");
    expect([await settled(), await tab.count(SHOWN)]).toEqual(["ber", 0]);
    await press("Escape");
    expect(await settled()).toBe("Paris");
    await retype("nowhere");
    await press("Tab");
    expect(await settled()).toBe("Paris");
    expect(await faults()).toEqual([]);
  });

  test("what is typed after a choice outlasts the server's answer to it", async () => {
    const { tab, network, log, press, retype, settled } = await trip(cities);
    await tab.click(FIELD);
    const release = network.hold("down");
    await tab.click('[role=option]:text("Paris")');
    await retype("berl");
    expect(await tab.allTextContents(SHOWN)).toEqual(["Berlin"]);
    release();
    expect(await settled()).toBe("berl");
    await press("ArrowDown", "Tab");
    expect(await settled()).toBe("Berlin");
    expect(log).toEqual(["Paris", "Berlin"]);
  });

  test("an outdated answer never shows, and keys wait for the right one", async () => {
    const slow = new Map();
    const find = async (query) => {
      if (/^(o|ber)$/.test(query)) await new Promise((resolve) => slow.set(query, resolve));
      return cities.filter((city) => city.toLowerCase().startsWith(query.toLowerCase()));
    };
    const { tab, faults, log, press, retype, settled } = await trip(find);
    await tab.click(FIELD);
    await expect.poll(() => tab.allTextContents(SHOWN)).toEqual(cities);
    await retype("p");
    await expect.poll(() => tab.allTextContents(SHOWN)).toEqual(["Paris"]);
    await retype("o");
    expect(await tab.count(SHOWN)).toBe(0);
    await expect.poll(() => slow.has("o")).toBe(true);
    expect(await faults()).toEqual([]);
    await retype("ber");
    await press("ArrowDown", "ArrowDown", "Enter");
    slow.get("o")();
    await expect.poll(() => slow.has("ber")).toBe(true);
    expect([await settled(), await tab.count(SHOWN)]).toEqual(["ber", 0]);
    slow.get("ber")();
    await expect.poll(settled).toBe("Berlin");

    await retype("paris");
    await press("Tab", "Enter");
    expect(await settled()).toBe("Paris");
    expect(log).toEqual(["Berlin", "Paris", "saved Paris"]);
    expect(await faults()).toEqual([]);
  });

  test("in a dialog, the list reaches past its edge, and Escape closes the list alone", async () => {
    const log = [];
    const onClose = () => log.push("closed");
    const { tab } = await show(() =>
      Dialog({ open: true, title: "Trip", onClose }, Trip({ options: cities, log })),
    );
    await tab.click(FIELD);
    await tab.keyboard.press("Escape");
    expect(await tab.count(SHOWN)).toBe(0);
    await tab.click(FIELD);
    await tab.click('[role=option]:text("Paris")');
    await tab.settle();
    expect([log, await tab.count("dialog:modal")]).toEqual([["Paris"], 1]);
  });
}
