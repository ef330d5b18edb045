// A script that was parsed from text never runs, but a copy of it does.

/** A copy of a parsed script, which unlike that runs when it joins the page. */
export function liveCopy(parsed: Element): Element {
  const script = document.createElementNS(parsed.namespaceURI, "script") as HTMLScriptElement;
  for (const { name, value } of parsed.attributes) script.setAttribute(name, value);
  script.async = parsed.hasAttribute("async");
  script.textContent = parsed.textContent;
  return script;
}

/** Replaces parsed scripts, which never run, with copies that do. */
export function withLiveScripts<T extends ParentNode>(root: T): T {
  for (const parsed of root.querySelectorAll("script")) {
    if (!parsed.closest("noscript")) parsed.replaceWith(liveCopy(parsed));
  }
  return root;
}

export function whenLoaded(element: Element): Promise<unknown> {
  return new Promise((resolve) => {
    element.addEventListener("load", resolve);
    element.addEventListener("error", resolve);
  });
}

/** Whether a browser would run a script. */
export function isCode({ type, noModule }: HTMLScriptElement): boolean {
  return !noModule && /^(|module|(text|application)\/(java|ecma)script)$/i.test(type.trim());
}
