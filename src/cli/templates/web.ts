import type { Template } from "./template.ts";

const app = `import { button, form, h1, htmlDocument, input, li, main, model, route, Session, ul, view } from "toolips";
import { look } from "./look.ts";

export const session = new Session();

const Notes = view("Notes", (_, self) => {
  // Each tab has its own state. It survives a reload of the code, so edit this file and watch.
  const state = self.state({ notes: ["Edit app.ts"], draft: "" });

  // This runs on the server. Change the state, and the page follows.
  const add = () => {
    state.notes.push(state.draft);
    state.draft = "";
  };

  const hints = { placeholder: "A new note", "aria-label": "A new note" };
  // A builder's first string is the element's name, which tests and modifiers use. Text goes in { text }.
  return main(
    h1({ text: "Notes" }),
    form(
      input("note", { ...model(state, "draft"), required: true, autofocus: true, ...hints }),
      button("add", { text: "Add" }),
    ).on("submit", add),
    ul("notes", state.notes.map((text) => li({ text }))),
  );
});

export const home = route("GET /", () => htmlDocument({ title: "Notes", head: look }, Notes()));
`;

const look = `import { sheet, style } from "toolips";

export const look = sheet(
  style(":root", { colorScheme: "light dark", font: "1.1rem/1.5 system-ui, sans-serif" }),
  style("main", { maxWidth: "32rem", margin: "4rem auto", padding: "0 1rem" }),
  style("form", { display: "flex", gap: "0.5rem" }),
  style("input, button", { font: "inherit", padding: "0.4rem 0.9rem", borderRadius: "0.5rem" }),
  style("input", { flex: 1, minWidth: 0, border: "1px solid GrayText" }),
  style("button", { color: "white", background: "#4f46e5", border: 0, cursor: "pointer" }),
);
`;

const test = `import { visit } from "toolips/testing";
import { expect, test } from "vitest";
import * as app from "./app.ts";

test("a note is added to the list", async () => {
  await using tab = await visit(app, "/");
  await tab.type("note", "Buy figs");
  await tab.click("add");
  expect(tab.text("notes")).toContain("Buy figs");
  expect(tab.value("note")).toBe("");
});
`;

export const web: Template = {
  files: { "app.ts": app, "look.ts": look, "app.test.ts": test },
  devDependencies: ["happy-dom"],
};
