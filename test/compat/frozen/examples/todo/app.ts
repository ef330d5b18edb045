import {
  button,
  type Callback,
  type ComponentModifier,
  div,
  footer,
  form,
  h1,
  htmlDocument,
  input,
  label,
  li,
  main,
  p,
  route,
  Session,
  section,
  span,
  ul,
} from "toolips";
import { look } from "./look.ts";

export const session = new Session();

interface Todo {
  id: number;
  title: string;
  done: boolean;
}

const filters = {
  All: () => true,
  Active: (todo: Todo) => !todo.done,
  Completed: (todo: Todo) => todo.done,
};
type Filter = keyof typeof filters;

export const home = route("/", (c) => {
  const state = session.page(c).state({
    todos: [] as Todo[],
    lastId: 0,
    filter: "All" as Filter,
    editing: null as number | null,
  });

  /** Each callback changes the state, and the list is then built again. Only the difference is sent. */
  const change =
    (edit: (cm: ComponentModifier) => void): Callback =>
    (cm) => {
      edit(cm);
      cm.update(list());
    };

  const remove = (todo: Todo): void => {
    state.todos = state.todos.filter(({ id }) => id !== todo.id);
  };

  const add = change((cm) => {
    const title = cm.get("new-todo").value.trim();
    if (title) state.todos.push({ id: ++state.lastId, title, done: false });
    cm.setValue("new-todo", "");
  });

  function editor(todo: Todo) {
    const save = change((cm) => {
      todo.title = cm.event.value.trim();
      if (!todo.title) remove(todo);
      state.editing = null;
    });
    const cancel = change(() => {
      state.editing = null;
    });
    return input("editor", { value: todo.title, "aria-label": "Edit the task" })
      .on("blur", save)
      .bind("Enter", save)
      .bind("Escape", cancel);
  }

  function item(todo: Todo) {
    const toggle = change((cm) => {
      todo.done = cm.event.checked;
    });
    const edit: Callback = (cm) => {
      state.editing = todo.id;
      cm.update(list()).focus("editor").setCaret("editor", todo.title.length);
    };
    return li(
      { key: todo.id, class: [todo.done && "done"] },
      input({ type: "checkbox", checked: todo.done, "aria-label": `Done: ${todo.title}` }).on(
        "change",
        toggle,
      ),
      state.editing === todo.id
        ? editor(todo)
        : span({ text: todo.title, class: "title", tabindex: 0 }).on("dblclick", edit).bind("Enter", edit),
      button({ text: "×", class: "remove", "aria-label": `Delete: ${todo.title}` }).on(
        "click",
        change(() => remove(todo)),
      ),
    );
  }

  function list() {
    const left = state.todos.filter(filters.Active).length;
    const toggleAll = change((cm) => {
      for (const todo of state.todos) todo.done = cm.event.checked;
    });
    const clear = change(() => {
      state.todos = state.todos.filter(filters.Active);
    });
    const show = (filter: Filter) =>
      button({ text: filter, "aria-pressed": state.filter === filter }).on(
        "click",
        change(() => {
          state.filter = filter;
        }),
      );
    return section(
      "list",
      { hidden: state.todos.length === 0 },
      label(
        input("toggle-all", { type: "checkbox", checked: left === 0 }).on("change", toggleAll),
        "Mark all as done",
      ),
      ul("todos", state.todos.filter(filters[state.filter]).map(item)),
      footer(
        span("count", { text: `${left} ${left === 1 ? "item" : "items"} left`, role: "status" }),
        div({ role: "group", "aria-label": "Show" }, show("All"), show("Active"), show("Completed")),
        button("clear", { text: "Clear completed", disabled: left === state.todos.length }).on(
          "click",
          clear,
        ),
      ),
    );
  }

  return htmlDocument(
    { title: "Todos", head: look },
    main(
      h1({ text: "Todos" }),
      div(
        { class: "card" },
        form(
          input("new-todo", {
            placeholder: "What needs to be done?",
            "aria-label": "New task",
            autofocus: true,
            autocomplete: false,
          }),
        ).on("submit", add),
        list(),
      ),
      p({ text: "Double-click a task, or press Enter on it, to edit it." }),
    ),
  );
});
