import type { Component } from "../element/component.ts";
import { copyOf } from "../element/tree.ts";
import type { Tag } from "../html/nesting.ts";
import { expand, RenderContext } from "./expand.ts";
import { Output } from "./output.ts";
import { writeElement } from "./serialize.ts";

/** What `compress` keeps: the element as it was, and its HTML for each kind of place that it has stood in. */
export class Compressed {
  #snapshot: Component | undefined;
  readonly #context = new RenderContext();
  readonly #results = new Map<number, { html: string; out: Output }>();

  hasCallbacks(element: Component): boolean {
    this.#snapshotOf(element);
    return this.#context.hasCallbacks;
  }

  write(element: Component, out: Output, parent: Tag, within: number, depth: number): string {
    const place = within * 2 + Number(out.live);
    let result = this.#results.get(place);
    if (result === undefined) {
      const own = new Output(out.live);
      own.trail = out.trail;
      result = { html: writeElement(this.#snapshotOf(element), own, parent, within, depth), out: own };
      this.#results.set(place, result);
    }
    out.absorb(result.out);
    return result.html;
  }

  #snapshotOf(element: Component): Component {
    this.#snapshot ??= expand(
      [copyOf(element).extend({ compressed: undefined })],
      this.#context,
    )[0] as Component;
    this.#context.refuseLiveView("A compressed Component");
    return this.#snapshot;
  }
}
