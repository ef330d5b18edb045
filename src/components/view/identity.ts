// Which instance a view's call stands for: its owner, the names and keys of the elements between the two, the view's
// name, and its key or else its order there.
import type { Component } from "../element/component.ts";
import { isComponent } from "../element/servable.ts";
import { AROUND, type Expandable, type RenderContext } from "../render/expand.ts";

/** The elements around a place in its owner's output. */
export interface Surroundings {
  readonly path: string;
  /** The `select` that it is in. */
  readonly select: Component | undefined;
  /** Whether it is in a `template` or a `noscript`, and so not on the page. */
  readonly isInert: boolean;
}

/** What an element adds to a path. A key says which element it is, whatever its name. */
export function stepOf(key: string | undefined, name: string | undefined): string {
  const step = key ?? name;
  return step === undefined ? "" : `${key === undefined ? "#" : "="}${step.length}:${step}`;
}

/** Reads the context's trail from the depth where the owner's output begins. */
export function surroundingsOf(
  { trail, holes }: RenderContext,
  from: number,
  to: number,
  start: string,
): Surroundings {
  const found: Found = { path: start, select: undefined, isInert: false };
  for (let depth = from; depth < to; depth++) {
    const one = trail[depth];
    if (isComponent(one)) pass(one, found);
    else
      for (const element of (one as Expandable)[AROUND]?.(holes[depth] as number) ?? []) pass(element, found);
  }
  return found;
}

type Found = { -readonly [Name in keyof Surroundings]: Surroundings[Name] };

function pass(element: Component, found: Found): void {
  const { name } = element.kind;
  found.path += stepOf(element.extras?.key, element.id);
  if (name === "select") found.select = element;
  found.isInert ||= name === "template" || name === "noscript";
}

/** Saved state is found by it, so it must never change: two hashes of 31 bits, as twelve letters and digits. */
export function identityOf(owner: string, path: string, name: string, key: string): string {
  const text = `${owner}${path}/${name.length}:${name}${key}`;
  let one = 0x811c9dc5;
  let other = text.length;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    one = Math.imul(one ^ code, 0x01000193);
    other = Math.imul(other + code, 0x2c1b3c6d);
    other ^= other >>> 15;
    one ^= one >>> 13;
  }
  const digits = (hash: number): string => (hash >>> 1).toString(36).padStart(6, "0");
  return digits(one) + digits(Math.imul(other ^ one, 0x297a2d39));
}
