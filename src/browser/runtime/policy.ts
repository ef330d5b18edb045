// What the client does to keep to the page's Content-Security-Policy: its nonce, and Trusted Types.

/** This script's own element. */
export const ownScript = document.currentScript as HTMLScriptElement | null;
export const nonce = ownScript?.nonce ?? "";

/** Puts the document's nonce in place of another answer's. A short one could not be told from other text. */
export function withOwnNonce(text: string, other: string | null | undefined): string {
  return other?.[7] ? text.replaceAll(other, nonce) : text;
}

type Kind = "HTML" | "Script" | "ScriptURL";
type Policy = Record<`create${Kind}`, (text: string) => string>;

/** A page may have several of toolips' scripts, and a policy's name may be used only once. */
const POLICY = Symbol.for("toolips.policy");
const scope = window as unknown as {
  [POLICY]?: Policy | false;
  trustedTypes?: {
    createPolicy(name: string, rules: Policy): Policy;
    getAttributeType(tag: string, name: string, namespace: string | null): string | null;
  };
};

/** Vouches for a text that the server has sent. With no Trusted Types, or no leave for the policy, it stays a string. */
export function trusted(kind: Kind, text: string): string {
  try {
    scope[POLICY] ??= scope.trustedTypes?.createPolicy("toolips", {
      createHTML: String,
      createScript: String,
      createScriptURL: String,
    }) as Policy;
  } catch {
    scope[POLICY] = false;
  }
  return (scope[POLICY] as Partial<Policy> | undefined)?.[`create${kind}`]?.(text) ?? text;
}

/** Sets an attribute, be it one that takes code. */
export function setTrusted(element: Element, name: string, value: string): void {
  const type = scope.trustedTypes?.getAttributeType(element.localName, name, element.namespaceURI);
  element.setAttribute(name, type ? trusted(type.slice("Trusted".length) as Kind, value) : value);
}
