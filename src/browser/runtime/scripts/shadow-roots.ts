// Only the parser of a whole page makes a shadow root of `<template shadowrootmode>`. This does so for the rest.
import { detach } from "../dom/nodes.ts";
import { withLiveScripts } from "./script-copies.ts";

const roots = new WeakMap<Element, ShadowRoot>();
/** The element that each template has given a root. */
export const hostOf = new WeakMap<Element, Element>();

export const DECLARATIVE = "template[shadowrootmode=open],template[shadowrootmode=closed]";

/** Makes a template's content the shadow root of its parent. It gives false if the parent cannot have one. */
export function fillRoot(template: HTMLTemplateElement): boolean {
  const host = template.parentElement;
  if (!host) return false;
  const has = (option: string): boolean => template.hasAttribute(`shadowroot${option}`);
  let root = roots.get(host);
  try {
    root ??= host.attachShadow({
      mode: template.getAttribute("shadowrootmode")?.toLowerCase() as ShadowRootMode,
      delegatesFocus: has("delegatesfocus"),
      clonable: has("clonable"),
      serializable: has("serializable"),
    });
  } catch {
    return false;
  }
  roots.set(host, root);
  hostOf.set(template, host);
  const content = template.content.cloneNode(true) as DocumentFragment;
  attachRoots(content);
  root.replaceChildren(withLiveScripts(content));
  // A custom element may ask for a root of its own, and then gets the declared one, emptied.
  const declared = root;
  host.attachShadow = () => {
    declared.replaceChildren();
    return declared;
  };
  return true;
}

/** Gives parsed content its shadow roots before it joins the page, so that custom elements find them. */
export function attachRoots(parsed: ParentNode, keepTemplates?: boolean): void {
  for (const template of parsed.querySelectorAll<HTMLTemplateElement>(DECLARATIVE)) {
    if (fillRoot(template) && !keepTemplates) detach(template);
  }
}
