import { button, div, footer, input, label, section, span, ul, view } from "toolips";
import { Item, type Todo } from "./item.ts";

const filters = {
  All: () => true,
  Active: (todo: Todo) => !todo.done,
  Completed: (todo: Todo) => todo.done,
};
type Filter = keyof typeof filters;

export const List = view("List", ({ todos }: { todos: Todo[] }, self) => {
  const state = self.state({ filter: "All" as Filter });
  const active = todos.filter(filters.Active);
  const left = active.length;

  const item = (todo: Todo) =>
    Item({ key: todo.id, todo, onRemove: () => todos.splice(todos.indexOf(todo), 1) });
  const show = (name: Filter) =>
    button({ text: name, "aria-pressed": state.filter === name }).on("click", () => (state.filter = name));
  const clear = () => todos.splice(0, todos.length, ...active);

  return section(
    "list",
    { hidden: todos.length === 0 },
    label(
      input("toggle-all", { type: "checkbox", checked: left === 0 }).on("change", (cm) => {
        for (const todo of todos) todo.done = cm.event.checked;
      }),
      "Mark all as done",
    ),
    ul("todos", todos.filter(filters[state.filter]).map(item)),
    footer(
      span("count", { text: `${left} ${left === 1 ? "item" : "items"} left`, role: "status" }),
      div({ role: "group", "aria-label": "Show" }, show("All"), show("Active"), show("Completed")),
      button("clear", { text: "Clear completed", disabled: left === todos.length }).on("click", clear),
    ),
  );
});
