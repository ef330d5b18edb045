import { body, button, dialog, div, form, input, p, route, Session } from "toolips";
import { visit } from "toolips/testing";
import { expect, onTestFinished, test } from "vitest";

async function open(...content) {
  const app = { session: new Session(), home: route("/", () => body(content)) };
  const tab = await visit(app, "/", { timeout: 20_000 });
  onTestFinished(() => tab.close());
  return tab;
}

test("a modal and a popover open and close, and the server knows", async () => {
  const known = [];
  const tab = await open(
    dialog(
      "ask",
      button("done").on("click", (cm) => cm.close("ask").close("tip")),
    ),
    div("tip", { popover: "manual" }),
    button("show").on("click", (cm) => cm.showModal("ask").showPopover("tip")),
    p("probe").on("test:read", (cm) => known.push([cm.get("ask").open, cm.get("tip").open])),
  );
  for (const name of ["show", "done"]) {
    await tab.click(name);
    await tab.fire("probe", "test:read");
    known.push([tab.isOpen("ask"), tab.isOpen("tip")]);
  }
  expect(known).toEqual([
    [true, true],
    [true, true],
    [false, false],
    [false, false],
  ]);
});

test("fire and press give an event its offsets, button and keys", async () => {
  const seen = [];
  const note = ({ event }) => seen.push([event.type, event.offsetX, event.button, event.ctrlKey]);
  const tab = await open(
    div("box").on("click", note).on("visible", note),
    input("field").bind("Ctrl+k", note),
  );
  await tab.fire("box", "click", { offsetX: 7, button: 2 });
  await tab.fire("box", "visible");
  await tab.press("field", "Ctrl+k");
  expect(seen).toEqual([
    ["click", 7, 2, false],
    ["visible", 0, 0, false],
    ["keydown", 0, 0, true],
  ]);
});

test("whileBusy drops the second click of a double click", async () => {
  let saved = 0;
  const tab = await open(form(button("save")).on("submit", () => saved++, { whileBusy: "drop" }));
  await tab.doubleClick("save");
  expect(saved).toBe(1);
});

test("a wrong whileBusy, and opening what cannot open, are refused by name", async () => {
  expect(() => button().on("click", () => {}, { whileBusy: true })).toThrow('whileBusy is "queue" or "drop"');
  const tab = await open(div("box").on("click", (cm) => cm.showModal("box")));
  await expect(tab.click("box")).rejects.toThrow("showModal takes a <dialog>");
});
