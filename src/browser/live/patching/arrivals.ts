// What a parser does for a script or a declarative shadow root, done for one that a patch has added.
import { detach } from "../../runtime/dom/nodes.ts";
import { runScript } from "../../runtime/scripts/scripts.ts";
import { DECLARATIVE, fillRoot, hostOf } from "../../runtime/scripts/shadow-roots.ts";
import { current } from "../current-page.ts";
import { type Shadow, setElement } from "./shadow.ts";

export function arrive(shadow: Shadow): void {
  const { element } = shadow;
  if (element.localName === "script") runScript(element, (copy) => setElement(shadow, copy));
  else if (element.matches(DECLARATIVE)) {
    // The first re-sync brings back the templates that the page's own parser has used up.
    const isUsed =
      hostOf.get(element) === element.parentNode || (hostOf.has(element) && current.page?.impure);
    if (!isUsed && !fillRoot(element as HTMLTemplateElement)) return;
    detach(element);
    shadow.loose = true;
  }
}
