// A script that was parsed from text never runs, but a copy of it does.
import { LAX_ATTRIBUTE } from "../../../components/html/facts.ts";
import { fail } from "../host.ts";
import { nonce, ownScript, setTrusted, trusted } from "../policy.ts";

/** Under `strict-dynamic` a browser runs any script that a script has made, so there the client must check them. */
export function checksScripts(): boolean {
  const isLax =
    ownScript?.hasAttribute(LAX_ATTRIBUTE) &&
    !document.querySelector("meta[http-equiv][content*=strict-dynamic i]");
  return nonce !== "" && !isLax;
}

/** Refuses what the browser would in the page's HTML: a script with no nonce, or one that it took from a later tag. */
export function mayRun(parsed: Element): boolean {
  const script = parsed as HTMLScriptElement;
  const isDangling = [...parsed.attributes].some(({ name, value }) => /<(script|style)/i.test(name + value));
  if (!checksScripts() || (script.nonce === nonce && !isDangling)) return true;
  if (isCode(script))
    fail("SCRIPT_BLOCKED", "A script lacks the page's nonce, and was not run. Give it c.nonce.");
  return false;
}

/** A copy of a parsed script, which unlike that runs when it joins the page. */
export function liveCopy(parsed: Element): Element {
  const script = document.createElementNS(parsed.namespaceURI, "script") as HTMLScriptElement;
  for (const { name, value } of parsed.attributes) setTrusted(script, name, value);
  script.nonce = (parsed as HTMLScriptElement).nonce ?? "";
  script.async = parsed.hasAttribute("async");
  script.textContent = trusted("Script", parsed.textContent ?? "");
  return script;
}

/** Replaces parsed scripts, which never run, with copies that do. */
export function withLiveScripts<T extends ParentNode>(root: T): T {
  for (const parsed of root.querySelectorAll("script")) {
    if (!parsed.closest("noscript") && mayRun(parsed)) parsed.replaceWith(liveCopy(parsed));
    // One from a template's content could run by itself.
    else if (!/json/.test(parsed.type)) parsed.remove();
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
  return !noModule && /^(|module|(text|application)\/(java|ecma)script)$/i.test(`${type ?? ""}`.trim());
}
