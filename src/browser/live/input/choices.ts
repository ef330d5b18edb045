// A select's choice follows its value. Left alone, a browser would choose anew whenever options come, go or move.

import { shadowOf } from "../patching/shadow.ts";
import { isAhead, wasEdited } from "./drafts.ts";
import { chosenIn } from "./forms.ts";
import { reportAgain } from "./report.ts";

/** For each select whose options the present operation changes: the user's choice, and the server's. */
const before = new Map<HTMLSelectElement, [chosen: string[] | undefined, given: string[], isLong: boolean]>();

/** Past this many options, a choice is put right once for a run of operations, and not after each. */
const MANY = 100;

const optionsOf = (select: Element): HTMLOptionElement[] => [...select.querySelectorAll("option")];
const valuesOf = (options: HTMLOptionElement[]): string[] => options.map(({ value }) => value);

/** The options that the server has selected. */
function given(select: HTMLSelectElement): HTMLOptionElement[] {
  const marked = optionsOf(select).filter((option) => option.hasAttribute("selected"));
  return select.multiple ? marked : marked.slice(-1);
}

/** What a select shows when it is loaded. */
function initial(select: HTMLSelectElement): HTMLOptionElement[] {
  const marked = given(select);
  if (marked.length || select.multiple || select.size > 1) return marked;
  return optionsOf(select)
    .filter((option) => !option.closest("option[disabled],optgroup[disabled]"))
    .slice(0, 1);
}

/** Is told of an element whose children are about to change. */
export function noteChoice(parent: Element): void {
  if (!/^(select|optgroup)$/.test(parent.localName)) return;
  const select = parent.closest("select");
  if (!select || before.has(select)) return;
  const chosen = chosenIn(select);
  const isUsers = wasEdited(select) || `${chosen}` !== `${valuesOf(initial(select))}`;
  before.set(select, [
    isUsers ? chosen : undefined,
    valuesOf(given(select)),
    optionsOf(select).length > MANY,
  ]);
  if (before.get(select)?.[2]) queueMicrotask(() => keepChoices(true));
}

/** The user's choice stays, unless it is no longer offered or the server has since made another. */
export function keepChoices(evenLong?: boolean): void {
  for (const [select, [chosen, old, isLong]] of before) {
    if (isLong && !evenLong) continue;
    before.delete(select);
    const options = optionsOf(select);
    const now = valuesOf(given(select));
    const isOverruled = now.length > 0 && `${now}` !== `${old}` && !isAhead(select);
    const values = new Set(chosen);
    const kept = options.filter(({ value }) => values.has(value));
    const stays = chosen && !isOverruled && (kept.length > 0 || select.multiple);
    const wanted = new Set(stays ? kept : initial(select));
    if (select.multiple) for (const option of options) option.selected = wanted.has(option);
    else if (!wanted.has(options[select.selectedIndex] as HTMLOptionElement))
      select.selectedIndex = options.findIndex((option) => wanted.has(option));
    const shadow = shadowOf(select);
    if (shadow) reportAgain(shadow);
  }
}
