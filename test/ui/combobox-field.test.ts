import { body, fieldset, render, route, Session, sharedState, view } from "toolips";
import { visit } from "toolips/testing";
import { Button, Combobox, Form } from "toolips/ui";
import { expect, test } from "vitest";
import { z } from "zod";

const FIELD = "[role=combobox]";
const CHOOSE = "Choose one of the options.";
const options = ["Ada", "Bo"].map((label, value) => ({ value, label }));
const who = (props) => Combobox({ name: "who", label: "Who", options, ...props });

async function open(box, props = {}) {
  const got = [];
  const schema = z.object({ who: z.number("Pick someone.") });
  const form = Form(
    { schema, onSubmit: (values) => void got.push(values.who), ...props },
    box,
    Button({ id: "save", type: "submit" }),
  );
  const app = { session: new Session(), home: route("/", () => body(form)) };
  const tab = await visit(app, "/", { timeout: 30_000 });
  const pick = async (text) => {
    await tab.fill(FIELD, text);
    await tab.idle();
    await tab.click("[role=option]");
  };
  const errors = () => tab.texts(".ui-form-errors p, .ui-error").filter(Boolean);
  return Object.assign(tab, { got, pick, errors });
}

test.each(
  [options, async (query) => options.filter(({ label }) => label.startsWith(query))].map((one) => [one]),
)("the error shows at the combobox and goes with a choice, whose value the schema gets", async (source) => {
  await using tab = await open(who({ options: source }));
  await tab.click("save");
  expect([tab.errors(), tab.text(".ui-error")]).toEqual([["Pick someone."], "Pick someone."]);
  expect([tab.focused, tab.attribute(FIELD, "aria-invalid")]).toEqual([tab.element(FIELD).id, "true"]);
  await tab.pick("A");
  expect(tab.errors()).toEqual([]);
  await tab.click("save");
  await tab.pick("B");
  await tab.click("save");
  expect(tab.got).toEqual([0, 1]);
});

test("it begins at the form's initial value, and a reset puts that back", async () => {
  const changes = [];
  const box = who({ onChange: (value) => changes.push(value) });
  await using tab = await open(box, { initial: { who: 1 }, reset: true });
  expect(tab.value(FIELD)).toBe("Bo");
  await tab.pick("A");
  await tab.click("save");
  expect([tab.got, changes, tab.value(FIELD)]).toEqual([[0], [0], "Bo"]);
});

test("text that has chosen nothing does not submit the last choice, and an emptied field has none", async () => {
  await using tab = await open(who({ required: true }), { initial: { who: 1 } });
  await tab.fill(FIELD, "Cy");
  await tab.click("save");
  expect(tab.errors()).toEqual([CHOOSE]);
  await tab.fill(FIELD, "");
  await tab.click("save");
  expect([tab.errors(), tab.got]).toEqual([["Fill this in."], []]);
});

test("a choice that is no longer offered is refused", async () => {
  const shared = sharedState({ count: 2 });
  await using tab = await open(view("Few", () => who({ options: options.slice(0, shared.count) }))());
  await tab.pick("B");
  shared.count = 1;
  await tab.until(() => tab.count("[role=option]") === 1);
  await tab.click("save");
  expect([tab.errors(), tab.got]).toEqual([[CHOOSE], []]);
});

test("a refusal stays until another option is chosen", async () => {
  await using tab = await open(who(), {
    initial: { who: 0 },
    onSubmit: () => ({ errors: { who: "Away." } }),
  });
  await tab.click("save");
  await tab.blur();
  expect(tab.errors()).toEqual(["Away."]);
  await tab.click("[role=option]:last-child");
  expect(tab.errors()).toEqual([]);
});

test("in a disabled fieldset it keeps its first value", async () => {
  await using tab = await open(fieldset({ disabled: true }, who({ value: options[0] })));
  await tab.fire("[role=option]:last-child", "click");
  await tab.click("save");
  expect(tab.got).toEqual([0]);
});

test("a name outside a Form is refused", () => {
  expect(() => render(who())).toThrow(/"who".*inside a Form/);
});
