// The bytes that a mirror takes on the heap.
import type { MirrorNode } from "./node.ts";

export const NODE_BYTES = 200;
const NAME_BYTES = 70;
/** An element's list of bindings, with one binding and its closure. */
const BINDING_BYTES = 250;

/** One such character makes V8 keep all of a string, and each slice of it, in two bytes a character. */
export function isWide(text: string): boolean {
  return /[\u0100-\uffff]/.test(text);
}

/** What is measured of a mirror. */
interface Measured {
  readonly root: MirrorNode;
  readonly names: { readonly size: number };
  readonly served: number;
  readonly wasWide: boolean;
  readonly churn: number;
}

/**
 * Walks what has been split of a mirror. What has been written since it was served comes on top of the first HTML,
 * since one slice of that keeps all of it.
 */
export function measure(mirror: Measured): number {
  let characters = 0;
  let objects = mirror.names.size * NAME_BYTES;
  let wide = mirror.wasWide;
  const count = (text: string): void => {
    characters += text.length;
    wide ||= text !== "" && isWide(text);
  };
  const visit = ({ lead, open, inside, tail, own, nested }: MirrorNode): void => {
    objects += NODE_BYTES + (nested.length + (own ? 1 : 0)) * BINDING_BYTES;
    count(lead);
    count(open);
    count(tail);
    if (typeof inside === "string") count(inside);
    else for (const child of inside) visit(child);
  };
  visit(mirror.root);
  const held = Math.max(characters, mirror.served + Math.min(mirror.churn, characters));
  return objects + held * (wide ? 2 : 1);
}
