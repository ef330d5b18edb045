// All that a page of plain server callbacks can do without. The live client loads it only for pages that need it.

import { isPlayer, noteSource, reload } from "./dom/media.ts";
import { dearest, moveOthers, rememberRaised } from "./dom/moving.ts";
import { setOpen } from "./dom/opening.ts";
import { behaviours } from "./fields/behaviours.ts";
import { readCustom } from "./fields/custom-fields.ts";
import { isPressed, paced, swipes, whenVisible } from "./gestures.ts";
import { apply } from "./operations.ts";
import { awaitScripts } from "./scripts/scripts.ts";
import { attachRoots } from "./scripts/shadow-roots.ts";

/** Does what a change of an attribute means but a browser leaves undone. It goes before the change. */
function beforeAttribute(element: Element, name: string, value: string | null): void {
  if (name === "open") setOpen(element, value !== null);
  if (value === element.getAttribute(name) || !/^(src|type|media)$/.test(name)) return;
  if (isPlayer(element)) reload(element);
  else noteSource(element);
}

// A browser leaves a line break in an emptied `textDiv`, which would hide its placeholder.
addEventListener(
  "input",
  ({ target, isComposing }: Event & { isComposing?: boolean }) => {
    const field = target as HTMLElement;
    const isBlank = field.hasAttribute?.("aria-placeholder") && field.isContentEditable && !isComposing;
    if (isBlank && /^(<br>|\n)$/.test(field.innerHTML)) field.replaceChildren();
  },
  true,
);

export const extras = {
  apply,
  attachRoots,
  awaitScripts,
  beforeAttribute,
  behaviours,
  dearest,
  isPressed,
  moveOthers,
  noteSource,
  paced,
  readCustom,
  rememberRaised,
  swipes,
  whenVisible,
};

type Offered = typeof extras;

declare module "./host.ts" {
  interface Extras extends Offered {}
}
