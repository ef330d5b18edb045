// The part of the client that a page of plain server callbacks never needs. A page that does gets it with
// the core, in one script; otherwise it loads when a patch first calls for it.

import { mergeInlineStyle, parseInlineStyle } from "../../../components/css/value.ts";
import type { Trigger } from "../../../components/events/trigger.ts";
import { attributeChanges, type Changes } from "../../../components/modifier/attribute-changes.ts";
import type { ElementOperation, Operation } from "../../../components/modifier/operations.ts";
import type { ArgChanges } from "../../../session/address.ts";
import type { EventData } from "../../../session/protocol.ts";
import { extras as shared } from "../../runtime/extras.ts";
import { holdsText } from "../../runtime/fields.ts";
import { fail, host } from "../../runtime/host.ts";
import { apply, whenSettled } from "../../runtime/operations.ts";
import { current, navigate } from "../current-page.ts";
import { filesOf, formValues } from "../input/forms.ts";
import { reportAgain } from "../input/report.ts";
import { setValue } from "../input/set-value.ts";
import { modules, use } from "../on-demand.ts";
import { at, type PatchHooks, patching } from "../patching/patch.ts";
import { record } from "../patching/shadow.ts";

/** Applies an operation on attributes or a value through the client callbacks' table, and notes it in the shadow. */
function amend(operation: ElementOperation): void {
  const [name, address, ...rest] = operation;
  const shadow = at(address);
  const { attributes, element } = shadow;
  if (name === "value" && holdsText(element)) setValue(element, `${rest[0]}`);
  else apply(operation);
  reportAgain(shadow);
  const changesOf = attributeChanges[name as "set"] as ((...values: unknown[]) => Changes) | undefined;
  const changes = changesOf?.((key: string) => attributes[key] ?? null, element.localName, ...rest);
  for (const [key, value] of Object.entries(changes ?? {})) record(shadow, key, value);
}

/** Applies a server's operation that leaves the tree as it is. */
function applyOther(operation: Operation | readonly ["args", ArgChanges], hooks: PatchHooks): void {
  if (operation[0] === "args") use("navigation", (module) => module.setArgs(operation[1]));
  else if (operation[0] === "next")
    whenSettled(at(operation[1]).element, () => hooks.next(operation[2] as number));
  else if (operation[0] === "value" || operation[0] in attributeChanges) {
    patching.server = true;
    amend(operation as ElementOperation);
  } else apply(operation);
}

/** The server's change to a `style`, made to what the element has now. */
function mergeStyle(now: string | null, old: string | null, next: string | null): string | null {
  const [before, after] = [parseInlineStyle(old), parseInlineStyle(next)];
  const changed = [...before.keys(), ...after.keys()].filter((key) => before.get(key) !== after.get(key));
  return mergeInlineStyle(
    now,
    changed.map((key) => [key, after.get(key) ?? null]),
  );
}

/** What sends an event that has files, or that must wait for some. */
function uploading(
  element: Element,
  trigger: Trigger,
  event: Event,
  data: EventData,
): (() => void) | undefined {
  const files = filesOf(element, event as DragEvent);
  const upload = (): void =>
    use(
      "uploads",
      (module) => module.upload(element, trigger, data, files),
      () => {
        if (!current.page?.channel.live) return addEventListener("toolips:live", upload, { once: true });
        const why = "Files cannot be sent until the page is reloaded.";
        fail("MODULE_FAILED", why);
        alert(why);
      },
    );
  const mayWait = files.length || (trigger.on === "submit" && modules.uploads);
  return mayWait ? upload : undefined;
}

function onClick(event: MouseEvent): void {
  const link = (event.target as Element).closest?.("a[href][data-toolips-navigate]:not([download],[target])");
  const how = link?.getAttribute("data-toolips-navigate");
  const isSpecial = event.button || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
  if (!link || how === "false" || isSpecial || event.defaultPrevented) return;
  event.preventDefault();
  navigate(link.getAttribute("href") as string, how === "replace");
}

export const extras = { ...shared, applyOther, formValues, mergeStyle, uploading };

host.extras = extras;
addEventListener("click", onClick);
