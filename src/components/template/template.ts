import { Markup } from "../markup.ts";
import { misplaced, type Tag } from "../nesting.ts";
import type { Output } from "../output.ts";
import type { Content } from "../servable.ts";
import { buildNodes } from "./build.ts";
import { compile } from "./compile.ts";
import type { TemplateNode } from "./nodes.ts";
import type { Values } from "./pieces.ts";
import { type Program, writeChild } from "./program.ts";

/** Some nodes of a call site, with a Program for each kind of place that they have been written in. */
export class Shape {
  readonly roots: readonly TemplateNode[];
  readonly #doctype: string;
  readonly #programs = new Map<number, Program>();
  #lastWithin = -1;
  #lastProgram: Program | undefined;

  constructor(roots: readonly TemplateNode[], doctype = "") {
    this.roots = roots;
    const first = roots[0];
    const isRoot = typeof first === "object" && first.tag.name === "html";
    this.#doctype = doctype || (isRoot ? "<!doctype html>" : "");
  }

  programFor(parent: Tag, within: number): Program {
    if (within !== this.#lastWithin) {
      if (this.#doctype && within !== 0)
        throw misplaced("html", parent.name, "A document must be outermost.");
      this.#lastProgram = this.#programs.get(within) ?? compile(this.#doctype, this.roots, parent, within);
      this.#programs.set(within, this.#lastProgram);
      this.#lastWithin = within;
    }
    return this.#lastProgram as Program;
  }
}

/** A Shape with the values of one call. */
export class Template extends Markup {
  readonly #shape: Shape;
  readonly #values: Values;

  constructor(shape: Shape, values: Values) {
    super();
    this.#shape = shape;
    this.#values = values;
  }

  protected writeText(out: Output, parent: Tag, within: number, depth: number): string {
    // Inside markup that is being parsed, keys and callbacks survive only on Components.
    if (out.stubs !== undefined) return writeChild(this.build(), out, parent, within, depth + 1);
    return this.#shape.programFor(parent, within).run(this.#values, out, parent, within, depth);
  }

  protected override build(): Content[] {
    return buildNodes(this.#shape.roots, this.#values);
  }
}
