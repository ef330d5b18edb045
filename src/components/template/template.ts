import { Markup } from "../element/markup.ts";
import { type Content, WRITE } from "../element/servable.ts";
import { asParent, INERT, misplaced, type Tag } from "../html/nesting.ts";
import { isDocument } from "../render/assets.ts";
import type { Output } from "../render/output.ts";
import { buildNodes } from "./build.ts";
import { compile } from "./compile.ts";
import type { TemplateNode } from "./nodes.ts";
import type { Values } from "./pieces.ts";
import { type Program, writeChild } from "./program.ts";

/** Some nodes of a call site, with a Program for each kind of place that they have been written in. */
export class Shape {
  readonly roots: readonly TemplateNode[];
  readonly doctype: string;
  readonly #programs = new Map<number, Program>();
  #lastWithin = -1;
  #lastProgram: Program | undefined;

  constructor(roots: readonly TemplateNode[], doctype = "") {
    this.roots = roots;
    const first = roots[0];
    const isRoot = typeof first === "object" && first.tag.name === "html";
    this.doctype = doctype || (isRoot ? "<!doctype html>" : "");
  }

  programFor(parent: Tag, within: number): Program {
    if (within !== this.#lastWithin) {
      if (this.doctype && within !== 0) throw misplaced("html", parent.name, "A document must be outermost.");
      this.#lastProgram = this.#programs.get(within) ?? compile(this.doctype, this.roots, parent, within);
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
    // The first element in a `template` decides what it holds, so any may come.
    const place = within & INERT && parent.name === "template" ? within & ~asParent(parent, 0) : within;
    return this.#shape.programFor(parent, place).run(this.#values, out, parent, place, depth);
  }

  protected override build(): Content[] {
    return buildNodes(this.#shape.roots, this.#values);
  }
}

/** A Template with a doctype, which it keeps when it is written from its Components. */
export class DocumentTemplate extends Template {
  override [WRITE](out: Output, parent: Tag, within: number, depth: number): string {
    const html = super[WRITE](out, parent, within, depth);
    return out.live || isDocument(html) ? html : `<!doctype html>${html}`;
  }
}
