import type { Component } from "../element/component.ts";
import { Markup } from "../element/markup.ts";
import { isProps, isText } from "../element/props.ts";
import { areContent, type Content, flatten, WRITE } from "../element/servable.ts";
import { runsOnServer } from "../events/prop-value.ts";
import { attributeText } from "../html/attributes.ts";
import { asParent, INERT, type Tag } from "../html/nesting.ts";
import { isDocument } from "../render/assets.ts";
import { expand, type RenderContext } from "../render/expand.ts";
import type { Outline } from "../render/outline.ts";
import type { Output } from "../render/output.ts";
import { ViewCall } from "../view/view.ts";
import { chooseAmong, type Option, type PartMaker } from "./attempts.ts";
import { buildElement, buildNodes, UNFOLD } from "./build.ts";
import { writeChild } from "./children.ts";
import type { ElementNode } from "./nodes.ts";
import type { Values } from "./pieces.ts";
import { Shape } from "./shape.ts";
import { followedBy, takes } from "./variants.ts";

const partOf: PartMaker = (node) => {
  const shape = new Shape([node]);
  return (values) => new Template(shape, values);
};

/** A Shape with the values of one call. */
export class Template extends Markup implements Option {
  readonly #shape: Shape;
  readonly #values: Values;

  constructor(shape: Shape, values: Values) {
    super();
    this.#shape = shape;
    this.#values = values;
  }

  override get doctype(): string {
    return this.#shape.doctype;
  }

  /** A copy whose element has a key, if that can stay compiled. */
  keyedCopy(key: unknown): Template | undefined {
    const { variant } = this.#shape;
    const values = this.#values;
    if (variant === undefined || !this.isUntouched || !isText(key) || !takes(variant, values))
      return undefined;
    const all = followedBy(values, key);
    // A Component reads a list of classes or a style at once, so that later changes to it do not show.
    for (const { index, attribute } of variant.looks)
      if (typeof all[index] === "object") all[index] = attributeText(attribute, all[index]);
    return new Template(this.#shape.keyedBy(values.length), all);
  }

  [UNFOLD](): Component | undefined {
    const { roots, role } = this.#shape;
    return role === "keyed" ? buildElement(roots[0] as ElementNode, this.#values) : undefined;
  }

  asOption(chosen: string): Template | undefined {
    const { variant } = this.#shape;
    const values = this.#values;
    if (variant === undefined || !this.isUntouched || !takes(variant, values)) return undefined;
    const shape = this.#shape.asOption(chosen, values);
    if (shape) return new Template(shape, values);
    const group = this.#shape.asGroup(partOf, values.length);
    const options = group && chooseAmong(group.optionsIn(values), chosen);
    return group && options && new Template(group.shape, followedBy(values, options));
  }

  protected writeText(out: Output, parent: Tag, within: number, depth: number): string {
    // Inside markup that is being parsed, keys and callbacks survive only on Components.
    if (out.stubs !== undefined) return writeChild(this.build(), out, parent, within, depth + 1);
    // The first element in a `template` decides what it holds, so any may come.
    const place = within & INERT && parent.name === "template" ? within & ~asParent(parent, 0) : within;
    return this.#shape
      .programFor(parent, place, partOf, false, this.#values)
      .run(this.#values, out, parent, place, depth);
  }

  protected override appendText(
    html: string,
    out: Output,
    parent: Tag,
    within: number,
    depth: number,
  ): string | undefined {
    if (within & INERT) return undefined;
    const values = this.#values;
    return this.#shape
      .programFor(parent, within, partOf, false, values)
      .append(html, values, out, parent, within, depth);
  }

  protected override writeLive(out: Output, parent: Tag, within: number, depth: number): string {
    return this.#shape
      .programFor(parent, within, partOf, true, this.#values)
      .run(this.#values, out, parent, within, depth);
  }

  protected override hasValuesOf(other: unknown): other is Template {
    if (!(other instanceof Template) || other.#shape !== this.#shape) return false;
    const values = this.#values;
    for (let index = 0; index < values.length; index++) {
      const value = values[index];
      const was = other.#values[index];
      if (typeof value === "string" || typeof value === "number") {
        if (value !== was) return false;
      } else if (Object(value) !== value ? value !== was : !this.#hasSameChildren(index, was)) return false;
    }
    return true;
  }

  /** Any other object in a hole may have been changed in place, but a list of children is a snapshot. */
  #hasSameChildren(index: number, was: unknown): boolean {
    const all = this.#values[index];
    if (!Array.isArray(all) || !Array.isArray(was) || all.length !== was.length) return false;
    const isAlike = (one: unknown, at: number): boolean =>
      one instanceof Template ? one.writesLike(was[at]) : typeof one === "string" && one === was[at];
    return this.#shape.snapshots.has(index) && all.every(isAlike);
  }

  protected override viewInHole(): ViewCall | undefined {
    const { roots } = this.#shape;
    const all = roots.length === 1 && typeof roots[0] === "number" && this.#values[roots[0]];
    return Array.isArray(all) && all.length === 1 && all[0] instanceof ViewCall ? all[0] : undefined;
  }

  protected override outline(): Outline | undefined {
    return this.#shape.outline;
  }

  protected override build(): Content[] {
    return buildNodes(this.#shape.roots, this.#values);
  }

  protected override expandHoles(context: RenderContext, depth: number): Markup {
    const { children, props } = this.#shape.holes;
    let changed: unknown[] | undefined;
    for (let position = 0; position < children.length + props.length; position++) {
      const isChild = position < children.length;
      const index = (isChild ? children[position] : props[position - children.length]) as number;
      const value = this.#values[index];
      if (typeof value === "string" || typeof value === "number") continue;
      context.holes[depth - 1] = index;
      const result = isChild ? expandChild(value, context, depth) : expandProps(value, context, depth);
      if (result === value) continue;
      changed ??= [...this.#values];
      changed[index] = result;
    }
    return changed ? this.twin(changed) : this;
  }

  protected override around(hole: number): Component[] {
    return (this.#shape.holes.around[hole] ?? []).map((node) => buildElement(node, this.#values));
  }

  protected override twin(values = this.#values): Markup {
    return new (this.constructor as typeof Template)(this.#shape, values);
  }
}

function expandChild(value: unknown, context: RenderContext, depth: number): Content[] {
  // A `children` prop, unlike a hole among elements, is not flat yet.
  const isFlat = Array.isArray(value) && areContent(value);
  return expand(isFlat ? value : flatten(value), context, depth);
}

/** Looks at a callback's hole or a spread. */
function expandProps(value: unknown, context: RenderContext, depth: number): unknown {
  if (!isProps(value)) context.hasCallbacks ||= runsOnServer(value);
  else {
    context.hasCallbacks ||= Object.values(value).some(runsOnServer);
    if (value.children != null) return { ...value, children: expandChild(value.children, context, depth) };
  }
  return value;
}

/** A Template with a doctype, which it keeps when it is written from its Components. */
export class DocumentTemplate extends Template {
  protected override appendText(): undefined {
    return undefined;
  }

  override [WRITE](out: Output, parent: Tag, within: number, depth: number): string {
    const html = super[WRITE](out, parent, within, depth);
    return out.live || isDocument(html) ? html : `<!doctype html>${html}`;
  }
}
