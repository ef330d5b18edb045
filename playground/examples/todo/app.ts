import { div, form, h1, htmlDocument, input, main, model, p, route, Session, view } from "toolips";
import type { Todo } from "./item.ts";
import { List } from "./list.ts";
import { look } from "./look.ts";

export const session = new Session();

const Todos = view("Todos", (_, self) => {
  const state = self.state({ todos: [] as Todo[], lastId: 0, draft: "" });
  const add = () => {
    const title = state.draft.trim();
    if (title) state.todos.push({ id: ++state.lastId, title, done: false });
    state.draft = "";
  };
  const field = input("new-todo", {
    ...model(state, "draft"),
    placeholder: "What needs to be done?",
    "aria-label": "New task",
    autofocus: true,
    autocomplete: false,
  });
  return div({ class: "card" }, form(field).on("submit", add), List({ todos: state.todos }));
});

export const home = route("/", () =>
  htmlDocument(
    { title: "Todos", head: look },
    main(
      h1({ text: "Todos" }),
      Todos(),
      p({ text: "Double-click a task, or press Enter on it, to edit it." }),
    ),
  ),
);
