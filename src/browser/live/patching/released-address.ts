// Revision 1 knows a field by its tag, key and name alone, and so counts other siblings as being of its kind.
import { KEY_ATTRIBUTE } from "../../../components/html/facts.ts";
import { labelOf } from "../../../components/html/identity.ts";
import type { EventAddress, Step } from "../../../session/protocol.ts";
import { identify } from "./identity.ts";
import { locate, type Shadow } from "./shadow.ts";

const identifyAsReleased = ({ element, attributes }: Shadow): string =>
  element.localName + labelOf(attributes[KEY_ATTRIBUTE], attributes.id);

/** An address on the page as it is now, as revision 1 spells it. Only one that leads through a field differs. */
export function releasedAddress([anchor, ...steps]: EventAddress): EventAddress | undefined {
  if (!steps.some(([identity]) => /^\w+\[/.test(identity))) return undefined;
  let shadow = locate([anchor]) as Shadow;
  const respelled = steps.map(([identity, nth]): Step => {
    const { children } = shadow;
    shadow = children.filter((child) => identify(child) === identity)[nth] as Shadow;
    const released = identifyAsReleased(shadow);
    const alike = children.filter((child) => identifyAsReleased(child) === released);
    return [released, alike.indexOf(shadow), alike.length];
  });
  return [anchor, ...respelled];
}
