// The server's operations that the core of the client leaves to the extras, one row for each.

import { attributeChanges, type Changes } from "../../../components/modifier/attribute-changes.ts";
import type { ElementOperation } from "../../../components/modifier/operations.ts";
import { holdsText } from "../../runtime/fields/fields.ts";
import { apply, whenSettled } from "../../runtime/operations.ts";
import { enterAgain, showState } from "../input/bound.ts";
import { keepChoices } from "../input/choices.ts";
import { clock, isAhead } from "../input/drafts.ts";
import { reportAgain, watch } from "../input/report.ts";
import { setValue } from "../input/set-value.ts";
import { use } from "../on-demand.ts";
import { needIslands } from "./islands.ts";
import { at, type ExtraOperation, type PatchHooks, patching, restructure } from "./patch.ts";
import { restoreMoved } from "./restore.ts";
import { record } from "./shadow.ts";

/** Applies an operation on attributes or a value through the client callbacks' table, and notes it in the shadow. */
function amend(operation: ElementOperation): void {
  const [name, address, ...rest] = operation;
  patching.server = true;
  const shadow = at(address);
  const { attributes, element } = shadow;
  if (name === "value" && holdsText(element)) setValue(element, `${rest[0]}`);
  // A choice that the user made after the event that this answers stays, as typing does.
  else if (name !== "value" || !clock.cause || !isAhead(element)) apply(operation);
  reportAgain(shadow);
  const changesOf = attributeChanges[name as "set"] as ((...values: unknown[]) => Changes) | undefined;
  const changes = changesOf?.((key: string) => attributes[key] ?? null, element.localName, ...rest);
  for (const [key, value] of Object.entries(changes ?? {})) record(shadow, key, value);
}

/** Opens, closes or plays an element. The server only assumes that it worked, so the outcome is reported. */
function toggle(operation: ElementOperation): void {
  const shadow = at(operation[1]);
  watch(shadow.element);
  reportAgain(shadow);
  apply(operation);
}

type Row<Operation> = (operation: Operation, hooks: PatchHooks) => void;

/** `apply` does what a client callback would, and so suits an operation that leaves the mirror as it is. */
const rows: { [Operation in ExtraOperation as Operation[0]]: Row<Operation> } = {
  set: amend,
  value: amend,
  style: amend,
  class: amend,
  focus: apply,
  blur: apply,
  trigger: apply,
  select: apply,
  reveal: apply,
  next: ([, address, number], hooks) => whenSettled(at(address).element, () => hooks.next(number as number)),
  animate: apply,
  showModal: toggle,
  showPopover: toggle,
  close: toggle,
  playback: toggle,
  restore: ([, address]) => restructure(() => restoreMoved(at(address))),
  entry: ([, address, value, base]) => {
    const shadow = at(address);
    showState(shadow.element, value, base);
    reportAgain(shadow);
  },
  reenter: ([, address]) => enterAgain(at(address).element),
  title: apply,
  scroll: apply,
  timer: apply,
  listen: apply,
  alert: apply,
  log: apply,
  redirect: apply,
  confirm: apply,
  emit: apply,
  islands: needIslands,
  args: ([, changes]) => use("navigation", (module) => module.setArgs(changes)),
  cookie: ([, cookie]) => Object.assign(document, { cookie }),
  navigate: ([, url, replace], hooks) => hooks.navigate(url, replace),
};

export function applyOther(operation: ExtraOperation, hooks: PatchHooks): void {
  keepChoices(true);
  (rows[operation[0]] as Row<ExtraOperation>)(operation, hooks);
}
