import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching, indentOnInput } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { highlightSelectionMatches, searchKeymap } from "@codemirror/search";
import { EditorState } from "@codemirror/state";
import {
  drawSelection,
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import type { Problem } from "../run/messages.ts";
import { languageOf } from "./languages.ts";

/** A file to show, and perhaps a line of it. `text` counts only the first time. */
export interface Shown {
  path: string;
  text: string;
  line?: number | undefined;
}

const EDITING = [
  lineNumbers(),
  highlightActiveLine(),
  highlightActiveLineGutter(),
  highlightSelectionMatches(),
  history(),
  drawSelection(),
  indentOnInput(),
  bracketMatching(),
  closeBrackets(),
  autocompletion(),
  EditorState.allowMultipleSelections.of(true),
  keymap.of([
    { key: "Tab", run: acceptCompletion },
    ...closeBracketsKeymap,
    ...defaultKeymap,
    ...searchKeymap,
    ...historyKeymap,
    indentWithTab,
  ]),
];

/** One CodeMirror view over a sketch's files. Each file keeps its own selection, scroll and undo history. */
export class Editor {
  readonly #view: EditorView;
  readonly #onEdit: (texts: Record<string, string>) => void;
  readonly #hidden = new Map<
    string,
    { state: EditorState; scroll: ReturnType<EditorView["scrollSnapshot"]> }
  >();
  /** Every file that has been edited, since only the last of several quick reports is sent. */
  #edited: Record<string, string> = {};
  #path: string | undefined;
  #problem: Partial<Problem> = {};
  #locked = false;

  constructor(parent: HTMLElement, onEdit: (texts: Record<string, string>) => void) {
    this.#view = new EditorView({ parent });
    this.#onEdit = onEdit;
  }

  /** Starts on another sketch. */
  reset(shown: Shown): void {
    this.#hidden.clear();
    [this.#edited, this.#path, this.#problem] = [{}, undefined, {}];
    this.show(shown);
  }

  show({ path, text, line }: Shown): void {
    const view = this.#view;
    if (path !== this.#path) {
      if (this.#path) this.#hidden.set(this.#path, { state: view.state, scroll: view.scrollSnapshot() });
      const { state = this.#stateOf(path, text), scroll = EditorView.scrollIntoView(0, { yMargin: 100 }) } =
        this.#hidden.get(path) ?? {};
      this.#path = path;
      view.setState(state);
      view.dispatch({ effects: scroll });
      this.mark(this.#problem);
    }
    if (line === undefined && text !== "") return;
    const { to } = view.state.doc.line(Math.min(line ?? 1, view.state.doc.lines));
    view.dispatch({ selection: { anchor: to }, effects: EditorView.scrollIntoView(to, { y: "center" }) });
    view.focus();
  }

  forget(path: string): void {
    this.#hidden.delete(path);
    delete this.#edited[path];
    if (path === this.#path) this.#path = undefined;
  }

  /** Underlines a problem, if it lies in the file that shows. */
  mark(problem: Partial<Problem>): void {
    const { state } = this.#view;
    const { file, line, column = 1, message = "" } = problem;
    const marks: Diagnostic[] = [];
    this.#problem = problem;
    if (file === this.#path && line !== undefined && line <= state.doc.lines) {
      const { from, to } = state.doc.line(line);
      marks.push({ from: Math.max(from, Math.min(from + column, to) - 1), to, severity: "error", message });
    }
    this.#view.dispatch(setDiagnostics(state, marks));
  }

  lock(locked: boolean): void {
    this.#locked = locked;
  }

  #stateOf(path: string, doc: string): EditorState {
    const extensions = [
      EDITING,
      languageOf(path),
      EditorState.changeFilter.of(() => !this.#locked),
      EditorView.contentAttributes.of({ "aria-label": `${path}. Escape, then Tab, leaves the editor.` }),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (!docChanged) return;
        this.#edited[path] = state.doc.toString();
        this.#onEdit({ ...this.#edited });
      }),
    ];
    return EditorState.create({ doc, extensions });
  }
}
