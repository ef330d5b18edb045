// The page's parser gives a part its declarative shadow roots at once. A script in one would run as the part is put in
// place, and `strict-dynamic` would let it, nonce or not. A closed root cannot even be looked into.
import { trusted } from "../runtime/policy.ts";

function rootsToTemplates(parent: ParentNode): void {
  for (const host of parent.querySelectorAll("*")) {
    const root = host.shadowRoot;
    if (host instanceof HTMLTemplateElement) rootsToTemplates(host.content);
    if (!root) continue;
    rootsToTemplates(root);
    const template = document.createElement("template");
    template.setAttribute("shadowrootmode", "open");
    for (const option of ["delegatesFocus", "clonable", "serializable"] as const)
      template.toggleAttribute(`shadowroot${option}`, root[option] === true);
    template.content.append(...root.childNodes);
    host.prepend(template);
  }
}

/** A copy of a part's content in which no script can run by itself. Open roots are templates again; closed ones are lost. */
export function reparsed(part: HTMLTemplateElement): DocumentFragment {
  rootsToTemplates(part.content);
  const copy = document.createElement("template");
  copy.innerHTML = trusted("HTML", part.innerHTML);
  return copy.content;
}
