import {
  base64Img,
  button,
  buttonSelect,
  checkbox,
  colorInput,
  contextMenu,
  cursor,
  dateInput,
  div,
  form,
  htmlDocument,
  keyInput,
  numberInput,
  options,
  output,
  p,
  password,
  rangeSlider,
  render,
  select,
  textbox,
  textDiv,
} from "toolips/components";
import { expect, test } from "vitest";
import { useBrowser } from "../support/browser.ts";
import { onDisk } from "./on-disk.ts";
import { codeOf } from "./support.ts";

const open = useBrowser();
const GIF = "R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7";
const focused = (tab) => tab.evaluate(() => document.activeElement.id);
const echoing = (field) => [
  field.onClient("input", (cl) => cl.setText("out", cl.get(field).value)),
  output("out"),
];

test("a field is sent under its name, and a label wraps it without taking its place", () => {
  expect(render(textbox("a", { value: "x" }))).toBe('<input id="a" type="text" name="a" value="x">');
  const field = textbox({ id: "a", name: "b", type: "email", label: "<" }).set("required", true);
  expect([field.tag, field.name, form(field).find("a")]).toEqual(["input", "a", field]);
  for (const one of [field, field.copy(), field.copy().compress()]) {
    expect(render(one)).toBe(
      '<label id="a-label" class="toolips-field"><span>&lt;</span><input id="a" type="email" name="b" required></label>',
    );
  }
});

test("options makes options and groups", () => {
  const all = options("a", [1], { label: "G", options: [{ value: "c", label: "C", disabled: true }] });
  expect(render(select({ value: 1 }, all))).toBe(
    '<select><option value="a">a</option><option value="1" selected>1</option><optgroup label="G"><option value="c" disabled>C</option></optgroup></select>',
  );
});

test("only the inputs that cannot work without it bring the client", () => {
  const needs = (input) => render(htmlDocument({}, input)).includes("<script");
  expect([keyInput(), contextMenu(), cursor()].map(needs)).toEqual([true, true, true]);
  expect([textbox(), textDiv(), buttonSelect("a", { options: [] })].map(needs)).toEqual([
    false,
    false,
    false,
  ]);
});

test.each([
  ["a day in another spelling", () => dateInput({ value: "31/01/2030" })],
  ["a day that does not exist", () => dateInput({ min: "2030-02-30" })],
  ["an invalid Date", () => dateInput({ value: new Date(Number.NaN) })],
  ["a colour by name", () => colorInput({ value: "teal" })],
  ["a slider's value in words", () => rangeSlider({ value: "ten" })],
  ["a choice with no value", () => options({ label: "A" })],
  ["missing choices", () => buttonSelect("a")],
  ["an image that is not base64", () => base64Img({ data: "a.png" })],
])("%s is refused", (_, action) => {
  expect(codeOf(action)).toBe("BAD_VALUE");
});

test("the value that is written is the value that the browser holds", async () => {
  const fields = [
    rangeSlider(),
    rangeSlider({ min: 1, max: 10, step: 4, value: 99 }),
    rangeSlider({ max: 1, step: 0.1, value: 0.31 }),
    rangeSlider({ max: 5 }),
    colorInput(),
    colorInput({ value: "#A0f" }),
    dateInput({ value: new Date("2030-01-31T23:00Z") }),
  ];
  const values = ["50", "9", "0.3", "3", "#000000", "#aa00ff", "2030-01-31"];
  const tab = await open(onDisk(fields));
  expect(fields.map((field) => `${field.get("value")}`)).toEqual(values);
  expect(await tab.$$eval("input", (all) => all.map(({ value }) => value))).toEqual(values);
});

test.each([
  ["textbox", textbox, {}, ["h", "i"], "hi"],
  ["password", password, {}, ["h", "i"], "hi"],
  ["numberInput", numberInput, { value: 2 }, ["ArrowUp"], "3"],
  ["dateInput", dateInput, { value: "2030-01-31" }, ["ArrowRight", "ArrowDown"], "2030-01-30"],
  ["rangeSlider", rangeSlider, {}, ["ArrowRight"], "51"],
  ["checkbox", checkbox, { value: "yes" }, ["Space"], "yes"],
  ["textDiv", textDiv, {}, ["a", "Space", "Space", "Enter", "b"], "a  \nb"],
  ["keyInput", keyInput, {}, ["Control+Shift+S"], "Ctrl+Shift+s"],
  ["buttonSelect", buttonSelect, { options: ["a", "b"], value: "a" }, ["ArrowRight"], "b"],
])("%s has its label and works from the keyboard", async (_, build, props, keys, value) => {
  const tab = await open(onDisk(echoing(build("field", { label: "Field", ...props }))), { locale: "en-US" });
  expect(await tab.locator("#field").ariaSnapshot()).toContain('"Field"');
  for (const key of ["Tab", ...keys]) await tab.keyboard.press(key);
  expect([await tab.textContent("#out"), tab.problems]).toEqual([value, []]);
});

test("a label goes when its field is hidden or removed", async () => {
  const hide = button("go").onClient("click", (cl) => cl.set("a", { hidden: true }).remove("b"));
  const tab = await open(onDisk(textbox("a", { label: "A" }), checkbox("b", { label: "B" }), hide));
  expect(await tab.locator("label:visible").count()).toBe(2);
  await tab.click("#go");
  expect(await tab.locator("label:visible").count()).toBe(0);
});

test("keyInput spells keys as bind takes them, and Tab leaves it", async () => {
  const tab = await open(onDisk(keyInput("key"), button("next")));
  await tab.focus("#key");
  for (const [press, value] of [
    ["Space", "Space"],
    ["Alt+ArrowUp", "Alt+ArrowUp"],
    ["Control++", "Ctrl++"],
    ["Shift+Digit1", "Shift+1"],
    ["F2", "F2"],
  ]) {
    await tab.keyboard.press(press);
    expect(await tab.inputValue("#key")).toBe(value);
    expect(codeOf(() => div().bind(value, () => {}))).toBe("no error");
  }
  await tab.keyboard.press("Tab");
  expect([await focused(tab), await tab.inputValue("#key")]).toEqual(["next", "F2"]);
});

test("buttonSelect follows a click, setValue and its form's reset", async () => {
  const show = (cl) => cl.setText("out", cl.get("view").value);
  const tab = await open(
    onDisk(
      form("form", buttonSelect("view", { options: ["a", { value: "b", label: "Bee" }], value: "a" })),
      button("set").onClient("click", (cl) => show(cl.setValue("view", "a"))),
      button("reset").onClient("click", (cl) => show(cl.trigger("form", "reset"))),
      output("out"),
    ),
  );
  const sent = () => tab.$eval("#form", (one) => [...new FormData(one)].join());
  for (const undo of ["#set", "#reset"]) {
    await tab.getByLabel("Bee").click();
    expect(await sent()).toBe("view,b");
    await tab.click(undo);
    expect([await sent(), await tab.textContent("#out")]).toEqual(["view,a", "a"]);
  }
});

function withMenu() {
  const item = (id, props = {}) =>
    button({ id, text: id, ...props }).onClient("click", (cl) => cl.setText("out", id));
  const menu = contextMenu(
    "menu",
    { label: "File" },
    item("copy"),
    item("cut", { disabled: true }),
    item("drop"),
  );
  return onDisk(output("out"), form("area", { style: { position: "fixed", inset: "50px 0 0" } }, menu));
}

test("contextMenu opens at the pointer, stays in the window, and closes on a choice or a click elsewhere", async () => {
  const tab = await open(withMenu(), { viewport: { width: 400, height: 300 } });
  const menu = tab.getByRole("menu", { name: "File" });
  await tab.mouse.click(100, 120, { button: "right" });
  expect(await menu.boundingBox()).toMatchObject({ x: 100, y: 120 });
  await tab.mouse.click(395, 295, { button: "right" });
  const { x, y, width, height } = await menu.boundingBox();
  expect([Math.round(x + width), Math.round(y + height)]).toEqual([400, 300]);
  await tab.getByRole("menuitem", { name: "drop" }).click();
  expect([await tab.textContent("#out"), await menu.isVisible()]).toEqual(["drop", false]);
  await tab.mouse.click(100, 120, { button: "right" });
  await tab.mouse.click(300, 10);
  await menu.waitFor({ state: "hidden" });
  expect(tab.problems).toEqual([]);
});

test.each(["Shift+F10", "ContextMenu"])(
  "contextMenu opens with %s, and gives the focus back",
  async (key) => {
    const tab = await open(withMenu());
    const path = [];
    for (const press of ["Tab", key, "ArrowDown", "ArrowDown", "ArrowUp", "Escape", key, "Enter"]) {
      await tab.keyboard.press(press);
      path.push(await focused(tab));
    }
    expect(path).toEqual(["area", "copy", "drop", "copy", "drop", "area", "copy", "area"]);
    expect([await tab.textContent("#out"), await tab.isVisible("#menu"), tab.problems]).toEqual([
      "copy",
      false,
      [],
    ]);
  },
);

test("cursor follows the pointer and the keyboard's focus", async () => {
  const target = button({
    style: { position: "fixed", left: "200px", top: "100px", width: "40px", height: "20px" },
  });
  const tab = await open(onDisk(echoing(cursor("spot", { label: "Pointer" }, "+")), target));
  expect(await tab.isVisible("#spot")).toBe(false);
  await tab.mouse.move(30, 40);
  await expect.poll(() => tab.textContent("#out")).toBe("30,40");
  expect(await tab.getByRole("img", { name: "Pointer" }).boundingBox()).toMatchObject({ x: 30, y: 40 });
  await tab.keyboard.press("Tab");
  expect(await tab.textContent("#out")).toBe("220,110");
});

test("base64Img shows bytes or base64", async () => {
  const sources = [Buffer.from(GIF, "base64"), GIF, `data:image/gif;base64,${GIF}`];
  const tab = await open(onDisk(p(sources.map((data) => base64Img({ data, label: "Dot" })))));
  expect(await tab.getByAltText("Dot").evaluateAll((all) => all.map((one) => one.naturalWidth))).toEqual([
    1, 1, 1,
  ]);
});
