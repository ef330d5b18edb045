import type { Component } from "../element/component.ts";
import { copyOf } from "../element/tree.ts";
import type { Tag } from "../html/nesting.ts";
import { Output } from "./output.ts";
import { writeElement } from "./serialize.ts";

/** What `compress` keeps: the element as it was, and its HTML for each kind of place that it has stood in. */
export class Compressed {
  #snapshot: Component | undefined;
  readonly #results = new Map<number, { html: string; out: Output }>();

  write(element: Component, out: Output, parent: Tag, within: number, depth: number): string {
    const place = within * 2 + Number(out.live);
    let result = this.#results.get(place);
    if (result === undefined) {
      this.#snapshot ??= copyOf(element);
      const own = new Output(out.live);
      own.trail = out.trail;
      result = { html: writeElement(this.#snapshot, own, parent, within, depth), out: own };
      this.#results.set(place, result);
    }
    out.absorb(result.out);
    return result.html;
  }
}
