import { body, route, Session } from "toolips";
import { visit } from "toolips/testing";
import { expect, onTestFinished, test } from "vitest";
import * as app from "../../playground/examples/seven-guis/app.tsx";
import { Counter } from "../../playground/examples/seven-guis/counter.tsx";
import { Crud } from "../../playground/examples/seven-guis/crud.tsx";
import { FlightBooker } from "../../playground/examples/seven-guis/flight-booker.tsx";
import { shownIn } from "../../playground/examples/seven-guis/sheet.ts";
import { Temperature } from "../../playground/examples/seven-guis/temperature.tsx";
import { Timer } from "../../playground/examples/seven-guis/timer.tsx";
import { useBrowser } from "../support/browser.ts";
import { untilLive } from "../support/live.ts";
import { serve } from "../support/serve.ts";

const open = useBrowser();

async function show(...views) {
  const home = route("/", () => body(views));
  const tab = await visit({ session: new Session(), home }, "/", { timeout: 30_000 });
  onTestFinished(() => tab.close());
  return Object.assign(tab, { disabled: (target) => tab.element(target).disabled });
}

async function openApp(options = {}) {
  const tab = await open((await serve(app)).url, options);
  await untilLive(tab);
  return tab;
}

test("each counter counts its own clicks", async () => {
  const tab = await show(Counter(), Counter());
  for (const place of [1, 2, 2]) await tab.click(`.row:nth-of-type(${place}) button`);
  expect(tab.texts("output")).toEqual(["1", "2"]);
});

test("each temperature follows the other, unless that is no number", async () => {
  const tab = await show(Temperature());
  const [celsius, fahrenheit] = ["[name=celsius]", "[name=fahrenheit]"];
  await tab.type(celsius, "-40.5");
  expect([tab.value(celsius), tab.value(fahrenheit)]).toEqual(["-40.5", "-40.9"]);
  await tab.fill(fahrenheit, "212");
  expect(tab.value(celsius)).toBe("100");
  await tab.type(fahrenheit, "x");
  expect([tab.value(celsius), tab.attribute(fahrenheit, "aria-invalid")]).toEqual(["100", "true"]);
  await tab.fill(celsius, "0");
  expect(tab.value(fahrenheit)).toBe("32");
  await tab.fill(celsius, "");
  expect(tab.value(fahrenheit)).toBe("32");
});

test("a flight is booked only with real days in order", async () => {
  const tab = await show(FlightBooker());
  const [out, back] = ["[name=out]", "[name=back]"];
  expect([tab.disabled(back), tab.disabled("button")]).toEqual([true, false]);
  await tab.fill(out, "2031-02-30");
  expect([tab.attribute(out, "aria-invalid"), tab.disabled("button")]).toEqual(["true", true]);
  await tab.fill(out, "2031-02-28");
  await tab.click("button");
  expect(tab.text("[role=status]")).toBe("You have booked a one-way flight on 2031-02-28.");
  await tab.select("select", "return");
  await tab.fill(back, "2031-02-27");
  expect(tab.disabled("button")).toBe(true);
  await tab.fill(back, "2031-03-01");
  await tab.click("button");
  expect(tab.text("[role=status]")).toBe("You have booked a flight on 2031-02-28, returning on 2031-03-01.");
});

test("the timer stops at its duration, goes on when that grows, and is reset", async () => {
  const tab = await show(Timer());
  const shown = () => [tab.text("[role=timer]"), tab.attribute("progress", "value")];
  await tab.fill("input", "0");
  await tab.click("button");
  expect(shown()).toEqual(["0.0 s", "1"]);
  for (const duration of ["0.2", "0.5"]) {
    await tab.fill("input", duration);
    await tab.until(() => expect(shown()).toEqual([`${duration} s`, "1"]));
  }
  await tab.fill("input", "0");
  expect(shown()).toEqual(["0.5 s", "1"]);
  await tab.click("button");
  expect(shown()).toEqual(["0.0 s", "1"]);
});

test("people are created, filtered, updated and deleted", async () => {
  const tab = await show(Crud());
  const [create, update, remove] = [1, 2, 3].map((place) => `button:nth-of-type(${place})`);
  expect([create, update, remove].map(tab.disabled)).toEqual([true, true, true]);
  await tab.fill("[name=name]", "<b>Hedy");
  await tab.fill("[name=surname]", "Lamarr");
  await tab.click(create);
  await tab.fill("[name=prefix]", "l");
  expect(tab.texts("option")).toEqual(["Lovelace, Ada", "Liskov, Barbara", "Lamarr, <b>Hedy"]);
  await tab.select("select", "Lovelace, Ada");
  expect(tab.value("[name=name]")).toBe("Ada");
  await tab.fill("[name=surname]", "King");
  await tab.click(update);
  expect([tab.count("option"), tab.disabled(remove)]).toEqual([2, true]);
  await tab.select("select", "Liskov, Barbara");
  await tab.click(remove);
  await tab.fill("[name=prefix]", "");
  expect(tab.texts("option")).toEqual(["King, Ada", "Hopper, Grace", "Lamarr, <b>Hedy"]);
});

test("circles are drawn and resized, and a whole resizing is one step to undo", async () => {
  const tab = await openApp();
  const canvas = tab.getByLabel("Canvas");
  const radii = (selector = "circle") => tab.$$eval(selector, (all) => all.map((one) => one.r.baseVal.value));
  const press = (name) => tab.getByRole("button", { name }).click();
  for (const x of [50, 80]) await canvas.click({ position: { x, y: 50 } });
  await expect.poll(radii).toEqual([20, 20]);
  await canvas.hover({ position: { x: 63, y: 50 } });
  await tab.waitForSelector("circle:first-child.chosen");

  await canvas.click({ position: { x: 63, y: 50 }, button: "right" });
  await tab.waitForSelector("dialog:modal");
  for (const diameter of [60, 100]) {
    await tab.fill("dialog input", `${diameter}`);
    await expect.poll(radii).toEqual([diameter / 2, 20]);
  }
  await press("Done");
  await tab.waitForSelector("dialog", { state: "detached" });
  await canvas.click({ position: { x: 85, y: 50 } });
  await tab.waitForSelector("dialog:modal");
  await tab.keyboard.press("Escape");
  await tab.waitForSelector("dialog", { state: "detached" });

  for (const [button, expected] of [
    ["Undo", [20, 20]],
    ["Redo", [50, 20]],
    ["Undo", [20, 20]],
    ["Undo", [20]],
  ]) {
    await press(button);
    await expect.poll(radii).toEqual(expected);
  }
  await canvas.click({ position: { x: 200, y: 100 } });
  await expect.poll(radii).toEqual([20, 20]);
  expect([await tab.isDisabled("text=Redo"), tab.problems]).toEqual([true, []]);
});

test("a change to a cell reaches those that depend on it, on a page that fits a phone", async () => {
  const tab = await openApp({ viewport: { width: 360, height: 700 } });
  const shown = (...names) => Promise.all(names.map((name) => tab.textContent(`[title=${name}]`)));
  const enter = async (name, text, finish = () => tab.keyboard.press("Enter")) => {
    await tab.click(`[title=${name}]`);
    await tab.waitForSelector(`input[title=${name}]:focus`);
    await tab.keyboard.insertText(text);
    await finish();
    await tab.waitForSelector(`button[title=${name}]`);
  };
  await enter("Z99", "=D3+A9");
  await tab.waitForSelector("button[title=Z99]:focus");
  await enter("B1", "20");
  expect(await shown("D1", "B3", "D3", "Z99")).toEqual(["10", "50", "34", "34"]);
  await enter("A9", "=Z99", () => tab.click("h1"));
  expect(await shown("A9", "Z99")).toEqual(["#CYCLE", "#CYCLE"]);
  await enter("A9", "1");
  await enter("A9", "2", () => tab.keyboard.press("Escape"));
  expect(await shown("A9", "Z99")).toEqual(["1", "35"]);
  expect([await tab.evaluate("document.documentElement.scrollWidth"), tab.problems]).toEqual([360, []]);
});

test.each([
  ["=1+2*3-4/8", "6.5"],
  ["=8-2-1", "5"],
  ["=-(a0 + .5) * 2", "-5"],
  ["=0.1+0.2", "0.3"],
  ["=SUM(B1:A0, 10)", "18"],
  ["=AVERAGE(A0:B1)", "4"],
  ["=MAX(A0:A1)*MIN(A0,3)+PRODUCT(A0:A1)", "24"],
  ["=B0+C7", "0"],
  ["=1/0", "#NUMBER"],
  ["=A100", "#NAME"],
  ["=process.exit(1)", "#NAME"],
  ["=SUM(A0:Z99)", "#CYCLE"],
  ["=(1", "#SYNTAX"],
  ["=1 2", "#SYNTAX"],
  ["=", "#SYNTAX"],
  ["1+1", "1+1"],
])("a cell that holds %s shows %s", (typed, shown) => {
  expect(shownIn({ A0: "2", A1: "=A0*3", B0: "text", Z9: typed }, "Z9").text).toBe(shown);
});

test("a cell is worked out once for each result, and too long a chain is refused", () => {
  const names = [..."ABC"].flatMap((column) => Array.from({ length: 100 }, (_, row) => column + row));
  const sheet = Object.fromEntries(
    names.map((name, at) => [name, at ? `=${names[at - 1]}+${names[at - 1]}` : "1"]),
  );
  expect(Number(shownIn(sheet, "A99").text) / 2 ** 99).toBeCloseTo(1);
  expect(shownIn(sheet, "C99").text).toBe("#DEPTH");
});
