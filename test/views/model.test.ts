import { body, input, model, p, view } from "toolips";
import { expect, test } from "vitest";
import { open, texts } from "./support.ts";

test("what is typed reaches the state", async () => {
  const Form = view("Form", (_, self) => {
    const state = self.state({ title: "a" });
    return [input("title", model(state, "title")), p({ text: state.title })];
  });
  const { tab } = await open(() => body(Form()));
  await tab.fill("title", "Milk");
  expect(texts(tab, "p")).toEqual(["Milk"]);
});
