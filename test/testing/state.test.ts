import { body, button, details, dialog, div, form, input, p, raw, route, Session, summary } from "toolips";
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

test.for([
  ["dialog", (...inside) => dialog("box", inside), "showModal"],
  ["popover", (...inside) => div("box", { popover: "auto" }, inside), "showPopover"],
  ["details", (...inside) => details("box", summary("opener"), inside)],
])("what is inside a closed %s cannot be used until that opens", async ([kind, box, show]) => {
  let clicks = 0;
  const tab = await open(
    box(
      div(
        button("save").on("click", () => clicks++),
        input("note"),
      ),
    ),
    show && button("opener").on("click", (cm) => cm[show]("box")),
  );
  for (const action of [
    () => tab.click("save"),
    () => tab.fill("note", "a"),
    () => tab.press("save", "Enter"),
    () => tab.focus("note"),
  ])
    await expect(action()).rejects.toThrow(`it is in a closed ${kind}`);
  await tab.click("opener");
  await tab.click("save");
  expect(clicks).toBe(1);
});

test("scripts: false skips the page's own scripts, and leaves it live", async () => {
  const page = () =>
    body(
      raw('<script src="https://cdn.example.test/chart.js"></script><script>new Chart()</script>'),
      raw('<script src="/draw.js"></script><script type="module">new Chart()</script>'),
      button("add").on("click", (cm) =>
        cm.append("log", p({ text: "Added" }, raw("<script>new Chart()</script>"))),
      ),
      button("wipe").onClient("click", (cl) => cl.setText("log", "Wiped")),
      div("log"),
    );
  const app = () => [new Session(), route("/", page), route("/draw.js", () => new Response("new Chart()"))];
  await expect(visit(app(), "/", { timeout: 20_000 })).rejects.toThrow(
    /Chart is not defined.*scripts: false/,
  );
  await expect(visit(app(), "/", { scripts: "no" })).rejects.toThrow("true or false");

  const first = await visit(app(), "/", { scripts: false, timeout: 20_000 });
  onTestFinished(() => first.close());
  const tab = await first.newTab();
  onTestFinished(() => tab.close());
  await tab.click("add");
  expect(tab.text("log")).toBe("Added");
  await tab.click("wipe");
  expect(tab.text("log")).toBe("Wiped");
});
