// The inputs on a live page, under a Content-Security-Policy that allows no inline script.
import {
  body,
  button,
  buttonSelect,
  checkbox,
  colorInput,
  contextMenu,
  cursor,
  dateInput,
  div,
  form,
  keyInput,
  numberInput,
  options,
  password,
  rangeSlider,
  route,
  Session,
  select,
  start,
  textbox,
  textDiv,
} from "toolips";
import { expect, onTestFinished, test } from "vitest";
import { useBrowser } from "../support/browser.ts";

const open = useBrowser();
const headers = { "content-security-policy": "script-src 'self'" };

/** Serves the content with a button that runs `callback`, and opens it. */
async function openLive(content, callback = () => {}) {
  const page = body(content, button("go").on("click", callback));
  const server = await start(
    { session: new Session(), home: route("/", (c) => c.respond(page, { headers })) },
    { port: 0 },
  );
  onTestFinished(() => server.stop());
  const tab = await open(server.url, { locale: "en-US" });
  await tab.waitForSelector("html[data-toolips=live]", { state: "attached" });
  return Object.assign(tab, { go: () => tab.dispatchEvent("#go", "click") });
}

const choose = (name, props) => select(name, props, options("a", "b"));
const keys =
  (...all) =>
  async (tab) => {
    for (const key of ["Tab", ...all]) await tab.keyboard.press(key);
  };

test.each([
  ["textbox", textbox, { value: "a" }, keys("b"), "a", "b"],
  ["password", password, {}, keys("b"), "", "b"],
  ["numberInput", numberInput, { value: 2 }, keys("ArrowUp"), "2", "3"],
  [
    "dateInput",
    dateInput,
    { value: "2030-01-31" },
    keys("ArrowRight", "ArrowDown"),
    "2030-01-31",
    "2030-01-30",
  ],
  ["rangeSlider", rangeSlider, {}, keys("ArrowRight"), "50", "51"],
  ["colorInput", colorInput, {}, (tab) => tab.fill("#field", "#008080"), "#000000", "#008080"],
  ["a select of options", choose, {}, keys("ArrowDown"), "a", "b"],
  ["textDiv", textDiv, { value: "a" }, keys("End", "Enter", "b"), "a", "a\nb"],
  ["keyInput", keyInput, {}, keys("Control+k"), "", "Ctrl+k"],
  ["buttonSelect", buttonSelect, { options: ["a", "b"], value: "a" }, keys("ArrowRight"), "a", "b"],
  ["cursor", cursor, {}, (tab) => tab.mouse.move(30, 40), "", "30,40"],
])("%s reads through cm.event and cm.get", async (_, build, props, use, before, after) => {
  const seen = {};
  const field = build("field", { label: "Field", ...props }).on("input", (cm) => {
    seen.event = cm.event.value;
  });
  const tab = await openLive(field, (cm) => {
    seen.got = cm.get(field).value;
  });
  await tab.go();
  await expect.poll(() => seen).toEqual({ got: before });
  await use(tab);
  await tab.go();
  await expect.poll(() => seen, { timeout: 10_000 }).toEqual({ event: after, got: after });
  expect(tab.problems).toEqual([]);
});

test("a form sends its inputs under their names", async () => {
  let seen: unknown;
  const fields = [
    checkbox("news", { label: "News" }),
    buttonSelect("view", { options: ["a", "b"] }),
    textbox("city", { label: "City" }),
  ];
  const tab = await openLive(
    form(fields).on("submit", (cm) => {
      seen = { ...cm.event.form, ticked: cm.get("news").checked };
    }),
  );
  await keys("Space", "Tab", "ArrowRight", "Tab", "x", "Enter")(tab);
  await expect.poll(() => seen).toEqual({ news: "on", view: "b", city: "x", ticked: true });
});

test("update changes a labelled field inside its label, and setValue takes back a choice", async () => {
  const fields = (title) => [textbox("a", { label: "A", title }), textDiv("b", { label: "B", title })];
  const tab = await openLive(
    [fields("old"), buttonSelect("view", { options: ["x", "y"], value: "x" })],
    (cm) => {
      for (const field of fields("new")) cm.update(field);
      cm.setValue("view", "x");
    },
  );
  await tab.getByLabel("y").click();
  await tab.go();
  await expect.poll(() => tab.locator(".toolips-field > [title=new]").count()).toBe(2);
  expect([await tab.locator(".toolips-field").count(), await tab.getByLabel("x").isChecked()]).toEqual([
    2,
    true,
  ]);
});

test("a contextMenu that a patch adds tells the server what was chosen", async () => {
  let chosen: unknown;
  const menu = contextMenu({ label: "File" }, button({ value: "copy", text: "Copy" })).on("click", (cm) => {
    chosen = cm.event.value;
  });
  const tab = await openLive(div("area", { text: "File" }), (cm) => cm.append("area", menu));
  await tab.go();
  await tab.waitForSelector("[role=menu]", { state: "attached" });
  await tab.click("#area", { button: "right" });
  await tab.getByRole("menuitem").click();
  await expect.poll(() => chosen).toBe("copy");
  expect(tab.problems).toEqual([]);
});
