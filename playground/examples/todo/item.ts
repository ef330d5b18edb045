import { button, type Callback, input, li, model, span, view } from "toolips";

export type Todo = { id: number; title: string; done: boolean };

/** One task. It changes its `todo` in place, and whatever shows that follows. */
export const Item = view("Item", ({ todo, onRemove }: { todo: Todo; onRemove: () => void }, self) => {
  const state = self.state({ editing: false });
  const editor = self.id("editor");

  const edit: Callback = (cm) => {
    state.editing = true;
    cm.focus(editor).setCaret(editor, todo.title.length);
  };
  const save: Callback = (cm) => {
    state.editing = false;
    todo.title = cm.event.value.trim();
    if (!todo.title) onRemove();
  };

  return li(
    { class: [todo.done && "done"] },
    input({ type: "checkbox", ...model(todo, "done"), "aria-label": `Done: ${todo.title}` }),
    state.editing
      ? input(editor, { class: "editor", value: todo.title, "aria-label": "Edit the task" })
          .on("blur", save)
          .bind("Enter", save)
          .bind("Escape", () => (state.editing = false))
      : span({ text: todo.title, class: "title", tabindex: 0 }).on("dblclick", edit).bind("Enter", edit),
    button({ text: "×", class: "remove", "aria-label": `Delete: ${todo.title}` }).on("click", onRemove),
  );
});
