import {
  a,
  button,
  type Callback,
  type Child,
  type ComponentModifier,
  code,
  div,
  footer,
  header,
  input,
  main,
  markdown,
  nav,
  p,
  pre,
  raw,
  section,
  span,
  textarea,
} from "toolips";
import { highlight } from "./highlight.ts";
import type { Output } from "./kernel.ts";
import type { Cell, Notebook } from "./notebook.ts";
import { fingerprint, savedNames } from "./shelf.ts";
import { tour } from "./tour.ts";

function outputView({ log, html, text, error }: Output): Child {
  return div(
    { class: "output" },
    log ? pre({ text: log, class: "log" }) : null,
    // The user's own code made this markup.
    html ? div({ class: "markup" }, raw(html)) : null,
    text ? pre({ text }) : null,
    error ? pre({ text: error, class: "error" }) : null,
  );
}

/** The page. Each action changes the notebook and builds the page again; only the difference is sent. */
export function view(notebook: Notebook, linkTo: (name: string) => string): Child {
  const { page, state, runs } = notebook;
  let message: Child;

  function redraw(cm: ComponentModifier): void {
    cm.update(toolbar()).update(cells());
    if (notebook.isChanged) cm.confirmRedirects();
    else cm.freeRedirects();
  }

  /** The action may give a cell to put the focus in. */
  const act =
    (action: (cm: ComponentModifier) => unknown): Callback =>
    (cm) => {
      message = undefined;
      const result = action(cm);
      redraw(cm);
      const focused = state.cells.find((cell) => cell === result);
      if (focused) cm.focus(`cell-${focused.id}`);
    };

  // A run is not awaited, so that the page can still be edited, and the run stopped.
  const run = (cell: Cell): void => void notebook.run(cell).then(() => page.update(redraw));
  const runAll = act(() => state.cells.forEach(run));

  const save = act((cm) => {
    try {
      state.name = cm.get("notebook-name").value.trim();
      notebook.save();
    } catch (error) {
      message = span({ text: (error as Error).message, class: "error" });
    }
  });

  function sourceView(cell: Cell, index: number): Child {
    const id = `cell-${cell.id}`;
    const runAndGoOn = act(() => {
      run(cell);
      return state.cells[index + 1] ?? notebook.add("code");
    });
    if (cell.kind === "markdown" && !cell.editing) {
      const edit = act(() => Object.assign(cell, { editing: true }));
      return div({ id, class: "prose", tabindex: 0 }, markdown(cell.source.trim() || "*Empty text*"))
        .on("dblclick", edit)
        .bind("Enter", edit, { preventDefault: true })
        .bind("Shift+Enter", runAndGoOn);
    }
    const label = `${cell.kind === "code" ? "JavaScript" : "Markdown"}, cell ${index + 1}`;
    const typed = act((cm) => {
      cell.source = cm.event.value;
    });
    return div(
      { class: "source" },
      code({ "aria-hidden": true }, cell.kind === "code" ? highlight(cell.source) : cell.source, "\n"),
      textarea({
        id,
        value: cell.source,
        rows: 1,
        spellcheck: false,
        placeholder: label,
        "aria-label": label,
      })
        .on("input", typed, { debounce: 150 })
        .bind("Shift+Enter", runAndGoOn, { preventDefault: true }),
    );
  }

  function cellView(cell: Cell, index: number): Child {
    const { number, output } = runs.get(cell.id) ?? {};
    const tool = (text: string, title: string, action: () => unknown, disabled = false) =>
      button({ text, title, disabled, "aria-label": `${title}, cell ${index + 1}` }).on("click", act(action));
    const remove = (): void => {
      notebook.remove(cell);
      message = [
        "Cell deleted. ",
        button({ text: "Undo" }).on(
          "click",
          act(() => notebook.place(cell, index)),
        ),
      ];
    };
    return section(
      { key: cell.id, class: ["cell", cell.kind] },
      span({ class: "count", text: cell.kind === "code" ? `[${output ? number : number ? "…" : " "}]` : "" }),
      sourceView(cell, index),
      div(
        { class: "tools" },
        tool("▸", "Run", () => run(cell)),
        tool("↑", "Move up", () => notebook.place(cell, index - 1), index === 0),
        tool("↓", "Move down", () => notebook.place(cell, index + 1), index === state.cells.length - 1),
        tool("+", "Add code below", () => notebook.add("code", index + 1)),
        tool("×", "Delete", remove),
      ),
      output && outputView(output),
    );
  }

  const cells = () => main("notebook-cells", state.cells.map(cellView));

  function toolbar() {
    const isSaved = state.kept.name !== null && !notebook.isChanged;
    return header(
      "notebook-toolbar",
      input("notebook-name", {
        value: state.name,
        "aria-label": "Name of the notebook",
        autocomplete: false,
      }),
      button({ text: "Open", popovertarget: "notebook-shelf" }).on("click", (cm) =>
        cm.update("notebook-shelf", shelf()),
      ),
      button("notebook-save", { text: isSaved ? "Saved" : "Save" }).on("click", save),
      notebook.isBusy
        ? button({ key: "stop", text: "Stop", class: "primary" }).on("click", () => notebook.kernel.stop())
        : button({ key: "run", text: "Run all", class: "primary" }).on("click", runAll),
      p({ role: "status" }, message),
    );
  }

  const shelf = () => [
    savedNames().map((name) => a({ href: linkTo(name), text: name })),
    a({ href: linkTo(""), text: "+ New notebook" }),
  ];

  page.bind("Mod+s", save);
  // Only the tour, unchanged, runs by itself. A notebook from disk may hold anyone's code.
  page.on(
    "toolips:live",
    (cm) => runs.size === 0 && fingerprint(state.cells) === fingerprint(tour) && runAll(cm),
  );

  return [
    toolbar(),
    nav("notebook-shelf", { popover: "auto", "aria-label": "Notebooks" }, shelf()),
    cells(),
    footer(
      button({ text: "+ Code" }).on(
        "click",
        act(() => notebook.add("code")),
      ),
      button({ text: "+ Text" }).on(
        "click",
        act(() => notebook.add("markdown")),
      ),
    ),
  ];
}
