import { Button, Field, Form, Tabs } from "toolips/ui";
import { expect, test } from "vitest";
import { z } from "zod";

const schema = z.object({
  name: z.string().min(2, "Give a name."),
  email: z.email("Give an address.").optional(),
  age: z.number().min(18, "Too young.").optional(),
  size: z.enum(["S", "M"], "Choose a size."),
  plan: z.number("Choose a plan."),
  tags: z.array(z.string()),
  terms: z.boolean(),
  photo: z.file().max(10, "Too large.").optional(),
});

const signUp = (onSubmit, more = {}) =>
  Form(
    { schema, onSubmit, ...more },
    Field({ name: "name", label: "Name", hint: "As on your card." }),
    Field({ name: "email", label: "E-mail", type: "email" }),
    Field({ name: "age", label: "Age", type: "number" }),
    Field({ name: "size", label: "Size", options: ["S", "M"] }),
    Field({ name: "plan", label: "Plan", type: "radio", options: [1, 2] }),
    Field({ name: "tags", label: "Tags", type: "checkbox", options: ["a", "b"] }),
    Field({ name: "terms", label: "Terms", type: "checkbox" }),
    Field({ name: "photo", label: "Photo", type: "file" }),
    Button({ type: "submit", text: "Join" }),
  );
const ERRORS = ".ui-error:not(:empty)";

export function formScenarios(show) {
  test("errors show on leaving and on submit, the input stays, and a double click submits once", async () => {
    const saved = [];
    const save = async ({ photo, ...values }) => {
      if (values.name === "Ada") return { errors: { name: "That name is taken." } };
      saved.push({ ...values, photo: await photo.text() });
    };
    const { tab, faults, expectFocus } = await show(() => signUp(save));
    const errors = async () => {
      await tab.settle();
      return tab.allTextContents(ERRORS);
    };
    await tab.focus("[name=name]");
    await tab.keyboard.type("A");
    await tab.keyboard.press("Tab");
    await tab.keyboard.type("ada@");
    expect(await errors()).toEqual(["Give a name."]);
    await tab.keyboard.press("Enter");
    await expectFocus("[name=name][aria-invalid=true]");
    expect(await errors()).toEqual(["Give a name.", "Give an address.", "Choose a size.", "Choose a plan."]);
    expect(await faults()).toEqual([]);

    await tab.fill("[name=name]", "Ada");
    await expect.poll(errors).not.toContain("Give a name.");
    await tab.fill("[name=email]", "");
    await tab.selectOption("[name=size]", "M");
    for (const box of ["[name=plan][value='2']", "[name=tags][value=b]", "[name=terms]"])
      await tab.click(box);
    await tab.setInputFiles("[name=photo]", { name: "a.txt", buffer: "tiny" });
    await tab.click("[type=submit]");
    await expect.poll(errors).toEqual(["That name is taken."]);
    await expectFocus("[name=name]");
    await tab.fill("[name=name]", "Bo");
    await tab.dblclick("[type=submit]");
    await expect.poll(() => saved.length).toBeGreaterThan(0);
    expect(await errors()).toEqual([]);
    expect(saved).toEqual([{ name: "Bo", size: "M", plan: 2, tags: ["b"], terms: true, photo: "tiny" }]);
    expect(await faults()).toEqual([]);
  });

  test("a half-typed number is not taken for none, and reset puts every kind of field back", async () => {
    const saved = [];
    const initial = { name: "Ada", size: "S", plan: 1, tags: ["a"] };
    const { tab, expectFocus } = await show(() =>
      signUp((values) => saved.push(values), { initial, reset: true }),
    );
    const entries = () =>
      tab.evaluate("[...new FormData(document.forms[0])].filter(([name]) => name !== 'photo').join(' ')");
    const before = await entries();
    await tab.selectOption("[name=size]", "M");
    for (const box of ["[name=plan][value='2']", "[name=tags][value=a]", "[name=terms]"])
      await tab.click(box);
    await tab.focus("[name=age]");
    await tab.keyboard.type("2e\n");
    await tab.settle();
    await expectFocus("[name=age]");
    expect(saved).toEqual([]);
    await tab.fill("[name=age]", "20");
    await tab.keyboard.press("Enter");
    await expect
      .poll(() => saved)
      .toEqual([{ name: "Ada", email: undefined, age: 20, size: "M", plan: 2, tags: [], terms: true }]);
    await expect.poll(entries).toBe(before);
  });

  test("an error in a hidden tab opens that tab", async () => {
    const tabs = [
      { label: "One", content: Button({ type: "submit", text: "Save" }) },
      { label: "Two", content: Field({ name: "city", label: "City", required: true }) },
    ];
    const { tab, expectFocus } = await show(() =>
      Form({ schema: z.object({ city: z.string() }), onSubmit() {} }, Tabs({ tabs })),
    );
    await tab.click("[type=submit]");
    await expectFocus("[name=city]");
    expect(await tab.allTextContents(ERRORS)).toEqual(["Fill this in."]);
  });
}
