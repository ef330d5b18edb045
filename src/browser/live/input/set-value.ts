import { rebase } from "../../../components/events/rebase.ts";
import { readValue } from "../../runtime/fields/fields.ts";
import { clearBadInput } from "../../runtime/operations.ts";
import { current } from "../current-page.ts";
import { showValue } from "../patching/fields.ts";
import { clock, composition, isAhead, noteEdit, snapshots } from "./drafts.ts";

/** An explicit value replaces what was typed up to the event that caused it. What came after stays. */
export function setValue(field: Element, value: string): void {
  const base = snapshots.get(clock.cause)?.get(field);
  const { cause } = clock;
  // An answer to each keystroke must let "-" grow into "-5", though it reads as nothing.
  const answered = current.page?.waiting.get(cause);
  const isEcho = answered?.slot === "input" && answered.element?.contains(field);
  if (value === "" && !isEcho && !(cause && isAhead(field))) clearBadInput(field);
  const apply = (): void => {
    composition.after = undefined;
    if (base === undefined) {
      showValue(field, value);
      // Nothing of the user's is left for a later diff to spare.
      if (isAhead(field)) noteEdit(field, 0);
      return;
    }
    for (const [event, values] of snapshots) {
      const then = values.get(field);
      if (event >= cause && then !== undefined) values.set(field, rebase(base, then, value));
    }
    showValue(field, rebase(base, readValue(field), value));
  };
  // Writing to a field would end its composition.
  if (field === composition.field) composition.after = apply;
  else apply();
}
