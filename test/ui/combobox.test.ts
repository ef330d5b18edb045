import { body, render, route, Session } from "toolips";
import { visit } from "toolips/testing";
import { Combobox } from "toolips/ui";
import { expect, test } from "vitest";
import { Journal } from "../support/live.ts";

const FIELD = "[role=combobox]";
const OPTION = "[role=option]";

async function open(props) {
  const [log, journal] = [[], new Journal()];
  const box = Combobox({ label: "City", onChange: (value) => log.push(value), ...props });
  const tab = await visit({ session: new Session(), journal, home: route("/", () => body(box)) }, "/");
  return Object.assign(tab, { log, journal });
}

test("typing finds options, the nearest first, and a click gives the value with its type", async () => {
  const options = ["Nürnberg", "Bergen", "Oslo", "Berg"].map((label, value) => ({ value, label }));
  await using tab = await open({ options });
  await tab.type(FIELD, "berg");
  expect(tab.texts(OPTION)).toEqual(["Berg", "Bergen", "Nürnberg"]);
  await tab.click(`${OPTION}:last-child`);
  expect([tab.log, tab.value(FIELD)]).toEqual([[0], "Nürnberg"]);
});

test("a long list is cut, and repeats and odd values do no harm", async () => {
  const options = ["", '"><b>', "a", "a", ...Array.from({ length: 5000 }, (_, at) => `City ${at}`)];
  await using tab = await open({ options });
  expect(tab.texts(OPTION).slice(0, 4)).toEqual(["", '"><b>', "a", "City 0"]);
  expect([tab.count(OPTION), tab.text(".ui-combobox-note")]).toEqual([100, "Type to see more"]);
  await tab.fill(FIELD, "4999");
  expect(tab.texts(OPTION)).toEqual(["City 4999"]);
  expect(tab.journal.warnings).toEqual([]);
});

test.each([
  ["paris", ["Paris"]],
  ["Par", []],
  ["Rome", []],
  ["Springfield", []],
  ["", []],
])("leaving the field with %j chooses %j", async (text, chosen) => {
  const twins = [1, 2].map((value) => ({ value, label: "Springfield" }));
  const options = ["Oslo", "Paris", { value: "Rome", label: "Rome", disabled: true }, ...twins];
  await using tab = await open({ options, value: "Oslo" });
  await tab.fill(FIELD, text);
  await tab.fire(FIELD, "ui:leave");
  expect([tab.log, tab.value(FIELD)]).toEqual([chosen, "Oslo"]);
});

test("a disabled option cannot be chosen, and onClear hears of an emptied field", async () => {
  let cleared = 0;
  const options = [{ value: "Rome", label: "Rome", disabled: true }];
  await using tab = await open({ options, value: "Oslo", onClear: () => cleared++ });
  await tab.fire(OPTION, "click");
  await tab.fill(FIELD, "");
  await tab.fire(FIELD, "ui:leave");
  expect([tab.log, cleared]).toEqual([[], 1]);
});

test("a function is asked only while the list is in use, and anew each time", async () => {
  const asked = [];
  const options = async (query) => [`Answer ${asked.push(query)}`];
  await using tab = await open({ options, value: { value: 7, label: "Oslo" } });
  await tab.idle();
  expect([asked, tab.value(FIELD)]).toEqual([[], "Oslo"]);
  for (const answer of ["Answer 1", "Answer 2"]) {
    await tab.fire(FIELD, "ui:open");
    await tab.idle();
    expect(tab.texts(OPTION)).toEqual([answer]);
    await tab.fire(FIELD, "ui:leave");
    expect(tab.texts(OPTION)).toEqual([]);
  }
  await tab.fill(FIELD, "x".repeat(999));
  await tab.idle();
  expect(asked).toEqual(["", "", "x".repeat(200)]);
});

test("a function that fails takes the old options away, and leaves the text", async () => {
  await using tab = await open({ options: async (query) => (query === "a" ? ["Aa"] : undefined) });
  for (const key of "ab") {
    await tab.type(FIELD, key);
    await tab.idle();
  }
  expect([tab.texts(OPTION), tab.value(FIELD)]).toEqual([[], "ab"]);
  expect(tab.text("[role=status]")).toBe("The options could not be loaded.");
  expect(`${tab.journal.errors}`).toContain("options must be an array");
});

test("an option with no label is refused", () => {
  expect(() => render(Combobox({ label: "City", options: [{ value: 1 }] }))).toThrow("{ value, label }");
});
