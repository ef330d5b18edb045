// A field that `model` binds. The server makes the same merge of the events that are on their way, so the two agree.

import { MODEL_KEY, RECALL } from "../../../components/events/model-prop.ts";
import { common, merge } from "../../../components/events/rebase.ts";
import { BINDINGS_ATTRIBUTE } from "../../../components/html/facts.ts";
import { holdsText, readSelection, readValue, select } from "../../runtime/fields/fields.ts";
import { writeValue } from "../../runtime/fields/write-value.ts";
import { flushPending } from "../../runtime/listen.ts";
import { clearBadInput } from "../../runtime/operations.ts";
import { sendEvent } from "../current-page.ts";
import { isDraft } from "../patching/fields.ts";
import { shadowOf } from "../patching/shadow.ts";
import { composition, isAhead } from "./drafts.ts";

function enter(field: Element): void {
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

/** A correction leaves the caret before the same text as it was, or where it was if the length stays. */
function write(field: Element, value: string): void {
  const old = readValue(field);
  if (old === value) return;
  const selection = document.activeElement === field && readSelection(field);
  writeValue(field, value);
  if (!selection) return;
  const [start] = common(old, value);
  const moved = (at: number): number =>
    at <= start && at < old.length ? at : Math.max(start, at + value.length - old.length);
  select(field, moved(selection[0]), moved(selection[1]));
}

/** Shows the state. What was typed since the field held `base` is merged in, or with no `base`, stays as it is. */
export function showState(field: Element, value: string, base: string | null): void {
  const show = (): void => {
    if (base !== null) write(field, merge(base, readValue(field), value));
  };
  if (field === composition.field) {
    // Writing to a field would end its composition.
    composition.after = () => {
      composition.after = undefined;
      show();
      enter(field);
    };
  } else if (isAhead(field)) show();
  else {
    clearBadInput(field);
    write(field, value);
  }
}

/** Tells the server of a field's text again, once that is no longer being composed. */
export function enterAgain(field: Element): void {
  if (field === composition.field) {
    composition.after ??= () => {
      composition.after = undefined;
      enterAgain(field);
    };
  } else if (!isAhead(field)) enter(field);
}

/** Tells a revived page which fields read otherwise than their HTML, as `1.50` does. It heeds those that are bound. */
export function recallEntries(): void {
  for (const field of document.querySelectorAll(`[${BINDINGS_ATTRIBUTE}*=input]`)) {
    const shadow = shadowOf(field);
    if (!shadow || !holdsText(field) || field === composition.field || !isDraft(shadow)) continue;
    flushPending();
    sendEvent(field, { on: "input", key: MODEL_KEY }, { type: RECALL, value: readValue(field) });
  }
}
