// Shows a function's parameters from its opening bracket on, until the cursor leaves the call or its line.
import { type Extension, Prec, StateEffect, StateField } from "@codemirror/state";
import { EditorView, keymap, showTooltip, type Tooltip, type ViewUpdate } from "@codemirror/view";
import type { Answers } from "../../types/questions.ts";
import { element } from "../element.ts";
import { ask, placeOf } from "./asking.ts";

const setSignature = StateEffect.define<Tooltip | null>();

const shown = StateField.define<Tooltip | null>({
  create: () => null,
  update(tooltip, { effects, changes }) {
    for (const effect of effects) if (effect.is(setSignature)) return effect.value;
    return tooltip && !changes.empty ? { ...tooltip, pos: changes.mapPos(tooltip.pos) } : tooltip;
  },
  provide: (field) => showTooltip.from(field),
});

let questions = 0;
/** Where the call was opened, while its signature is wanted. That begins before the first answer has come. */
let wanted: number | undefined;

function tooltipOf({ label, parameter: [from, to] = [0, 0] }: Answers["signature"], pos: number): Tooltip {
  const line = element(
    "pre",
    "",
    label.slice(0, from),
    element("mark", "", label.slice(from, to)),
    label.slice(to),
  );
  return { pos, above: true, create: () => ({ dom: element("div", "documentation signature", line) }) };
}

function close(view: EditorView): boolean {
  questions++;
  wanted = undefined;
  const wasShown = Boolean(view.state.field(shown, false));
  if (wasShown) view.dispatch({ effects: setSignature.of(null) });
  return wasShown;
}

async function renew(view: EditorView, pos: number): Promise<void> {
  const { state } = view;
  const question = ++questions;
  const signature = await ask(state, "signature", placeOf(state, state.selection.main.head));
  if (question !== questions || view.state.doc !== state.doc) return;
  if (signature) view.dispatch({ effects: setSignature.of(tooltipOf(signature, pos)) });
  else close(view);
}

function follow({
  view,
  state,
  changes,
  transactions,
  selectionSet,
  docChanged,
  focusChanged,
}: ViewUpdate): void {
  if (!selectionSet && !docChanged && !focusChanged) return;
  const { head } = state.selection.main;
  const isTyped = transactions.some((each) => each.isUserEvent("input.type"));
  if (isTyped && /[(,]/.test(state.sliceDoc(head - 1, head))) wanted = head;
  else if (wanted !== undefined) wanted = changes.mapPos(Math.min(wanted, changes.length));
  if (wanted !== undefined && view.hasFocus && state.doc.lineAt(wanted).to >= head && head >= wanted)
    void renew(view, wanted);
  else close(view);
}

export const signatures: Extension = [
  shown,
  EditorView.updateListener.of(follow),
  Prec.high(keymap.of([{ key: "Escape", run: close }])),
];
