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
  tooltips,
} from "@codemirror/view";
import type { Problem } from "../run/messages.ts";
import { isCode, type TypeFault } from "../types/questions.ts";
import { binaryView } from "./binary-view.ts";
import { languageOf } from "./languages.ts";
import { offsetOf, typeSource } from "./types/asking.ts";
import { completeTypes } from "./types/completion.ts";
import { hovers } from "./types/hover.ts";
import { signatures } from "./types/signature.ts";

/** A file to show, and perhaps a line of it. `text` counts only the first time. */
export interface Shown {
  path: string;
  text: string;
  /** Whether `text` is a `data:` URL that stands for the bytes. */
  isBinary: boolean;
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
  tooltips({ tooltipSpace: () => ({ top: 8, left: 8, right: innerWidth - 8, bottom: innerHeight - 8 }) }),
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

const TYPED = [autocompletion({ override: [completeTypes] }), hovers, signatures];

/** Errors appear below the editor while the user types, and must not cover the line that is being typed. */
function keepCursorInSight(view: EditorView): void {
  let bottom = 0;
  new ResizeObserver(() => {
    const { head } = view.state.selection.main;
    const line = view.documentTop + view.lineBlockAt(head).bottom;
    const wasInSight = line <= bottom + view.defaultLineHeight;
    bottom = view.dom.getBoundingClientRect().bottom;
    if (view.hasFocus && wasInSight && line > bottom)
      view.dispatch({ effects: EditorView.scrollIntoView(head, { yMargin: 20 }) });
  }).observe(view.dom);
}

/** One CodeMirror view over a sketch's files. Each file keeps its own selection, scroll and undo history. */
export class Editor {
  /** Where questions about types go. */
  typesAddress: string | undefined;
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
  #faults: TypeFault[] = [];
  #locked = false;

  constructor(parent: HTMLElement, onEdit: (texts: Record<string, string>) => void) {
    this.#view = new EditorView({ parent });
    this.#onEdit = onEdit;
    keepCursorInSight(this.#view);
  }

  /** Starts on another sketch. */
  reset(shown: Shown): void {
    this.#hidden.clear();
    [this.#edited, this.#path, this.#problem, this.#faults] = [{}, undefined, {}, []];
    this.show(shown);
  }

  show(shown: Shown): void {
    const { path, text, line } = shown;
    const view = this.#view;
    if (path !== this.#path) {
      if (this.#path) this.#hidden.set(this.#path, { state: view.state, scroll: view.scrollSnapshot() });
      const { state = this.#stateOf(shown), scroll = EditorView.scrollIntoView(0, { yMargin: 100 }) } =
        this.#hidden.get(path) ?? {};
      this.#path = path;
      view.setState(state);
      view.dispatch({ effects: scroll });
      this.#underline();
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

  /** Takes what keeps the sketch from running. */
  mark(problem: Partial<Problem>): void {
    this.#problem = problem;
    this.#underline();
  }

  markTypes(faults: TypeFault[]): void {
    this.#faults = faults;
    this.#underline();
  }

  lock(locked: boolean): void {
    this.#locked = locked;
  }

  /** Underlines what lies in the file that shows. A syntax error is found twice, and TypeScript's words are kept. */
  #underline(): void {
    const { state } = this.#view;
    const { file, line, column = 1, message = "" } = this.#problem;
    const faults = this.#faults.filter(({ path }) => path === this.#path);
    const marks = faults.map(({ range, message }): Diagnostic => {
      const [from, to] = [offsetOf(state.doc, range.start), offsetOf(state.doc, range.end)];
      return { from, to, severity: "error", message };
    });
    const isMarked = faults.some(({ range }) => range.start.line + 1 === line);
    if (file === this.#path && line !== undefined && line <= state.doc.lines && !isMarked) {
      const { from, to } = state.doc.line(line);
      marks.push({ from: Math.max(from, Math.min(from + column, to) - 1), to, severity: "error", message });
    }
    this.#view.dispatch(setDiagnostics(state, marks));
  }

  #stateOf({ path, text: doc, isBinary }: Shown): EditorState {
    if (isBinary) return EditorState.create({ extensions: binaryView(path, doc) });
    const extensions = [
      EDITING,
      isCode(path) ? TYPED : [],
      typeSource.of({ path, address: () => this.typesAddress, texts: () => this.#edited }),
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
