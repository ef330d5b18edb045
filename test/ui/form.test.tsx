import { body, button, input, render, route, Session, view } from "toolips";
import { visit } from "toolips/testing";
import { Button, Field, Form } from "toolips/ui";
import { expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { serveLive } from "../support/live.ts";
import { wire } from "../support/wire.ts";

const errorsIn = (tab) => tab.texts(".ui-form-errors p, .ui-error").filter(Boolean);

async function open(build) {
  const tab = await visit({ session: new Session(), home: route("/", () => body(build())) }, "/", {
    timeout: 30_000,
  });
  onTestFinished(() => tab.close());
  return tab;
}

/** Submits form data of the test's own choosing, to a schema that takes anything. */
async function submitted(fields, sent, initial = {}) {
  let got: unknown;
  const onSubmit = (values) => {
    got = values;
  };
  const { url } = await serveLive(() =>
    body(Form({ id: "form", schema: z.any(), initial, onSubmit }, fields)),
  );
  const client = await wire(url);
  const operations = JSON.stringify(await client.ask("form", "submit", { form: Object.entries(sent) }));
  return got ?? /Choose one of the options|This is not valid|Fill this in/.exec(operations)?.[0];
}

const options = [1, { value: "off", disabled: true }, { label: "More", options: ["b"] }];
const CHOOSE = "Choose one of the options";
const INVALID = "This is not valid";

test.each([
  [{ options }, "1", { a: 1 }],
  [{ options }, "b", { a: "b" }],
  [{ options }, "", {}],
  [{ options }, "2", CHOOSE],
  [{ options }, "off", CHOOSE],
  [{ options }, ["1", "b"], CHOOSE],
  [{ options, type: "radio" }, "2", CHOOSE],
  [{ options, type: "checkbox" }, "b", { a: ["b"] }],
  [{ options, type: "checkbox", value: ["off"] }, ["1"], { a: [1, "off"] }],
  [{ options, multiple: true }, ["1", "3"], CHOOSE],
  [{ type: "checkbox" }, "on", { a: true }],
  [{ type: "number" }, "-1.5e1", { a: -15 }],
  [{ type: "number" }, "0x10", INVALID],
  [{ type: "number" }, "1e999", INVALID],
  [{ type: "number", required: true }, "", "Fill this in"],
  [{ type: "date" }, "2031-02-28", { a: "2031-02-28" }],
  [{ type: "date" }, "2031-02-31", INVALID],
  [{ type: "date", value: new Date(0) }, "2031-02-28", { a: new Date("2031-02-28") }],
  [{ type: "time" }, "09:30", { a: "09:30" }],
  [{ type: "month" }, "2031-13", INVALID],
  [{ type: "datetime-local" }, "2031-02-28T09:30", { a: "2031-02-28T09:30" }],
  [{ type: "file" }, "text", {}],
  [{ type: "hidden", value: 7 }, "8", { a: 7 }],
  [{ disabled: true, value: "kept" }, "changed", { a: "kept" }],
  [{ readonly: true, value: "kept" }, "changed", { a: "kept" }],
  [{}, ["one", "two"], { a: "one" }],
])("the field %j reads %j as %j", async (props, sent, expected) => {
  expect(await submitted(Field({ name: "a", label: "A", ...props }), { a: sent })).toEqual(expected);
});

test("only the names on offer are read; paths nest, and a key with no field keeps its initial value", async () => {
  const fields = [
    Field({ name: "home.city" }),
    Field({ name: "phones.1" }),
    input({ name: "plain" }),
    input({ name: "off", disabled: true }),
  ];
  const initial = { role: "guest", home: { zip: "1" }, phones: ["a", "b"] };
  const sent = { "home.city": "Oslo", "phones.1": "c", plain: "p", off: "x", role: "admin", extra: "x" };
  expect(await submitted(fields, sent, initial)).toEqual({
    role: "guest",
    home: { zip: "1", city: "Oslo" },
    phones: ["a", "c"],
    plain: "p",
  });
  expect(initial).toEqual({ role: "guest", home: { zip: "1" }, phones: ["a", "b"] });
});

test("two submits that arrive together run once, and a third with other content runs", async () => {
  const got = [];
  const { url } = await serveLive(() =>
    body(Form({ id: "form", schema: z.any(), onSubmit: ({ a }) => got.push(a) }, Field({ name: "a" }))),
  );
  const client = await wire(url);
  for (const _ of [1, 2]) client.fire("form", "submit", { form: [["a", "same"]] });
  await client.ask("form", "submit", { form: [["a", "other"]] });
  expect(got).toEqual(["same", "other"]);
});

test("an error of onSubmit stays until its field is edited, and one with no field shows above", async () => {
  const schema = z.object({ name: z.string(), city: z.string() });
  const tab = await open(() => (
    <Form schema={schema} onSubmit={() => ({ errors: { name: "<Taken>" }, error: "Try later." })}>
      <Field id="city" name="city" label="City" />
      <Field id="name" name="name" label="Name" />
      <Button type="submit" className="mine" onClick={(cm) => cm.log("Clicked")}>
        Save
      </Button>
    </Form>
  ));
  await tab.fill("name", "Ada");
  await tab.click("[type=submit]");
  expect([errorsIn(tab), tab.focused, tab.value("name")]).toEqual([["Try later.", "<Taken>"], "name", "Ada"]);
  expect([tab.text(".ui-primary.mine"), tab.logs.flat()]).toEqual(["Save", ["Clicked"]]);
  await tab.fill("city", "Oslo");
  await tab.blur();
  expect(errorsIn(tab)).toContain("<Taken>");
  await tab.type("name", "m");
  expect(errorsIn(tab)).not.toContain("<Taken>");
});

test("a field that comes later is checked in its place, with an async schema, and a missing one is named", async () => {
  const long = z.string().refine(async (text) => text.length > 1, "Short.");
  const Growing = view("Growing", (_, self) => {
    const state = self.state({ more: false });
    return Form(
      { schema: z.object({ last: long, first: long }), onSubmit() {} },
      state.more && Field({ key: 1, id: "first", name: "first" }),
      Field({ key: 2, id: "last", name: "last" }),
      button("more", { type: "button" }).on("click", () => Object.assign(state, { more: true })),
    );
  });
  const tab = await open(() => Growing());
  await tab.submit("form");
  expect(errorsIn(tab)).toEqual([expect.stringMatching(/^first: /), "Short."]);
  await tab.click("more");
  await tab.submit("form");
  expect([errorsIn(tab), tab.focused]).toEqual([["Short.", "Short."], "first"]);
});

test("an onSubmit that throws is reported, and the user is told and keeps the input", async () => {
  const onSubmit = () => Promise.reject(new Error("No database."));
  const tab = await open(() => Form({ schema: z.any(), onSubmit }, Field({ id: "a", name: "a" })));
  await tab.fill("a", "draft");
  await expect(tab.submit("form")).rejects.toMatchObject({ cause: { message: "No database." } });
  await tab.until(() => errorsIn(tab).length > 0);
  expect([errorsIn(tab), tab.value("a")]).toEqual([["Something went wrong. Please try again."], "draft"]);
});

test("a form that resets takes the same entry twice, and a file reaches the schema", async () => {
  const got = [];
  const schema = z.object({ a: z.string().min(1), file: z.file().max(3, "Too large.").optional() });
  const onSubmit = async ({ a, file }) => got.push(a + ((await file?.text()) ?? ""));
  const tab = await open(() =>
    Form(
      { schema, onSubmit, reset: true },
      Field({ id: "a", name: "a" }),
      Field({ id: "file", name: "file", type: "file" }),
    ),
  );
  for (const _ of [1, 2]) await tab.type("a", "milk\n");
  await tab.blur();
  expect([got, tab.value("a"), errorsIn(tab)]).toEqual([["milk", "milk"], "", []]);
  await tab.upload("file", new File(["four"], "a.txt"));
  await tab.type("a", "x\n");
  expect(errorsIn(tab)).toEqual(["Too large."]);
  await tab.upload("file", new File(["two"], "a.txt"));
  await tab.submit("form");
  expect(got.at(-1)).toBe("xtwo");
});

test("a Field outside a Form is plain HTML with its own value and error", () => {
  const html = render(Field({ id: "a", name: "a", label: "A", value: "x", error: "Wrong.", class: "mine" }));
  expect(html).toMatch(
    /class="ui-field mine".*<label[^>]* for="a">A<.*aria-invalid="true".*value="x".*>Wrong\.</,
  );
});

test.each([
  [() => Field({ name: "a", type: "nubmer" }), /type "nubmer".*number/],
  [() => Field({ name: "a", type: "radio" }), /options/],
  [() => Field({ label: "A" }), /name/],
  [() => Form({ schema: {}, onSubmit() {} }), /Standard Schema/],
])("a mistake in the props is named: %s", (build, message) => {
  expect(() => render(build())).toThrow(message);
});

test("a submit that waited for a revival is checked against the fields", async () => {
  const got = [];
  const fields = [Field({ name: "a", options: [1] }), Field({ name: "b", type: "number" })];
  const { url, page } = await serveLive(() =>
    body(Form({ id: "form", schema: z.any(), onSubmit: (values) => got.push(values) }, fields)),
  );
  const client = await wire(url);
  await client.ask("form", "submit", { form: [["a", "9"]] });
  page().core.abandon();
  await client.until(() => client.closed);
  client.fire("form", "submit", { form: [["a", "2"]] });
  client.fire("form", "submit", {
    form: [
      ["a", "1"],
      ["b", "5"],
    ],
  });
  await client.connect().until(() => client.hello.done === 3 || client.closed);
  expect(got).toEqual([{ a: 1, b: 5 }]);
});
