import { input, textbox, view } from "toolips";
import { expectTypeOf, test } from "vitest";

test("self.id gives a name that builders take as their first argument", () => {
  view("Form", (_, self) => {
    expectTypeOf(self.id("field")).toExtend<string>();
    return [input(self.id("field"), { type: "text" }), textbox(self.id("title"), { label: "Title" })];
  });
});
