import {
  type Completion,
  type CompletionContext,
  type CompletionResult,
  insertCompletionText,
  pickedCompletion,
} from "@codemirror/autocomplete";
import { localCompletionSource } from "@codemirror/lang-javascript";
import { syntaxTree } from "@codemirror/language";
import type { EditorState } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";
import type { Answers, Entry, TextEdit } from "../../types/questions.ts";
import { ask, offsetOf, placeOf } from "./asking.ts";
import { documentation } from "./documentation.ts";

/** The icon for each CompletionItemKind of the protocol. */
const ICONS: Record<number, string> = {
  2: "method",
  3: "function",
  5: "property",
  7: "class",
  8: "type",
  9: "namespace",
  10: "property",
  13: "enum",
  14: "keyword",
  21: "constant",
};
const WORD = /[\p{ID_Continue}$]*$/u;
/** In a string, a name may have a hyphen or a colon, as `aria-label` and `chart:pick` do. */
const IN_STRING = /[^"'`/]*$/;

/** The edits are for `asked`. They still hold if nothing before the completed word has changed since. */
function addImport(view: EditorView, asked: EditorState, word: number, edits: TextEdit[]): void {
  const changes = edits.map(({ range, newText }) => ({
    from: offsetOf(asked.doc, range.start),
    to: offsetOf(asked.doc, range.end),
    insert: newText,
  }));
  const isUnchanged = view.state.sliceDoc(0, word) === asked.sliceDoc(0, word);
  if (isUnchanged && changes.every(({ to }) => to <= word))
    view.dispatch({ changes, userEvent: "input.complete" });
}

function optionOf(
  entry: Entry,
  asked: EditorState,
  askDetails: () => Promise<Answers["details"] | null>,
): Completion {
  const { label, kind = 0, rank, source, insert, range } = entry;
  let details: ReturnType<typeof askDetails> | undefined;
  return {
    label,
    type: ICONS[kind] ?? "variable",
    detail: source ?? "",
    // What is in scope comes before what is global, and toolips before other modules.
    boost: -Number.parseInt(rank.replace(/^\D+/, "9"), 10) - (source && source !== "toolips" ? 5 : 0) || 0,
    async info() {
      details ??= askDetails();
      const { markdown } = (await details) ?? {};
      return markdown ? documentation(markdown) : null;
    },
    apply(view, completion, from, to) {
      const start = range ? offsetOf(asked.doc, range.start) : from;
      const rest = range ? offsetOf(asked.doc, range.end) - asked.selection.main.head : 0;
      const annotations = pickedCompletion.of(completion);
      view.dispatch({
        ...insertCompletionText(view.state, insert, start, to + Math.max(0, rest)),
        annotations,
      });
      if (source === undefined) return;
      details ??= askDetails();
      void details.then((found) => found && addImport(view, asked, start, found.edits));
    },
  };
}

/** TypeScript's completions. Without it, the names that the file declares are offered. */
export async function completeTypes(context: CompletionContext): Promise<CompletionResult | null> {
  const { state, pos, explicit } = context;
  const { name } = syntaxTree(state).resolveInner(pos, -1);
  const isString = /^(String|JSXAttributeValue)$/.test(name);
  const word = isString ? IN_STRING : WORD;
  const { from = pos, text = "" } = context.matchBefore(word) ?? {};
  const isWanted = isString || (text ? !/^\d/.test(text) : /[.<]/.test(state.sliceDoc(pos - 1, pos)));
  if (!explicit && (!isWanted || /Comment|JSXText/.test(name))) return null;
  const answer = await ask(state, "completions", placeOf(state, pos));
  if (!answer) return localCompletionSource(context);
  const { list, entries } = answer;
  const options = entries.map((entry, index) =>
    optionOf(entry, state, () => ask(state, "details", { list, index })),
  );
  // TypeScript offers to import only what fits the word so far, so a shorter word needs a new list.
  const validFor = (now: string): boolean => now.startsWith(text) && word.exec(now)?.[0] === now;
  return { from, options, validFor };
}
