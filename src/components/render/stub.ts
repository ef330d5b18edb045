// When Markup is parsed, each Servable in its holes is written as an empty element with a number, and
// is put back in that element's place afterwards. So it keeps its identity and its callbacks.

import type { Content, Servable } from "../element/servable.ts";
import { VOID_TAGS } from "../html/facts.ts";

export const STUB_ATTRIBUTE = "data-toolips-stub";

/** What the stubs of a text stand for, by their numbers. */
export type Stubs = (Servable | Content[])[];

let secret: string | undefined;

/** Writes the stub of a Servable. Its value holds a secret, so that markup cannot forge one. */
export function writeStub(stubs: Stubs, servable: Stubs[number], tag: string): string {
  secret ??= crypto.randomUUID();
  const start = `<${tag} ${STUB_ATTRIBUTE}="${secret}${stubs.push(servable) - 1}">`;
  return VOID_TAGS.has(tag) ? start : `${start}</${tag}>`;
}

/** The number in a stub's attribute, or -1 if it is not a stub. */
export function stubNumber(value: string): number {
  return secret !== undefined && value.startsWith(secret) ? Number(value.slice(secret.length)) : -1;
}
