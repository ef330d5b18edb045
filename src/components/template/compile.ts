// Turns a template's tree into a Program, for one kind of place. Nesting is checked here, once.
import { ToolipsError } from "../../base/error.ts";
import type { Props } from "../element/attribute-types.ts";
import { Component } from "../element/component.ts";
import type { PropValues } from "../element/props.ts";
import { writeBindings } from "../events/binding.ts";
import { attributeOf, attributeText, writeAttribute } from "../html/attributes.ts";
import { escapeHtml } from "../html/escape.ts";
import { NEWLINE_TAGS, UNPARSED_TAGS, words } from "../html/facts.ts";
import { enter, FOREIGN, INERT, impliedPlace, NO_TEXT, SECTION, TABLE, type Tag } from "../html/nesting.ts";
import { Output } from "../render/output.ts";
import { KEY_PREFIX, write, writeAll, writeStart } from "../render/serialize.ts";
import {
  type Attempt,
  type ElementCompiler,
  lister,
  looseAttempt,
  type PartMaker,
  selectAttempt,
  textareaAttempt,
} from "./attempts.ts";
import { buildElement, buildNodes, propsOf } from "./build.ts";
import { appendChild } from "./children.ts";
import { compileAttribute } from "./holes/attribute.ts";
import { firstLineText, keepFirstLine } from "./holes/text.ts";
import { bindingsOf } from "./listeners.ts";
import type { ElementNode, PropNode, TemplateNode } from "./nodes.ts";
import { MARK, type Pieces, type Slot, soleSlot } from "./pieces.ts";
import { type HoleAppender, Program } from "./program.ts";

/** What a Program is compiled for. */
interface Setting {
  readonly partOf: PartMaker;
  /** A live page's HTML is spelt as the serializer spells it: see `Output.live`. */
  readonly isLive: boolean;
  /** Whether a `style` may be a Sheet, which changes the element's classes too. */
  readonly hasSheets: boolean;
  /**
   * Whether to spell as builders do: the name first and never empty, and a table with its implied parents. That holds
   * on a live page, and inside any element that the serializer writes in some places or for some values.
   */
  readonly likeBuilders: boolean;
}

/** Elements whose attributes and children bear on one another, so that the serializer must see them whole. */
const WHOLE = /* @__PURE__ */ words("annotation-xml meta script style template");

const isListener = ({ name, fill }: PropNode): boolean => fill !== undefined && name.startsWith("on");

/** The hole that is the whole of an element's `style`, and so may hold a Sheet. */
export function styleSlot({ props }: ElementNode): Slot | undefined {
  const style = props.findLast(({ name }) => name === "style");
  return style?.fill && soleSlot(style.value as Pieces);
}

/**
 * How a meta's `content` is checked depends on its other attributes, so it compiles only if those are typed out. That
 * is 2.5 times as quick.
 */
const isKnownOrContent = ({ name, fixed }: PropNode): boolean =>
  name === "content" || (fixed !== undefined && attributeOf(name).kind === "plain");

function needsSerializer({ tag, props, isStatic }: ElementNode, within: number): boolean {
  if (NEWLINE_TAGS.has(tag.name) && (isStatic || within & FOREIGN || props.some(isListener))) return true;
  if (tag.name === "meta" && props.every(isKnownOrContent)) return false;
  if (WHOLE.has(tag.name) || UNPARSED_TAGS.has(tag.name)) return true;
  return props.some(({ name }) => {
    if (name.includes(MARK)) return true;
    const { kind } = attributeOf(name);
    if (kind === "value") return tag.name === "select" || tag.name === "textarea";
    // A live page asks the Component whether its callback has refused the user's choice.
    if (name === "checked") return props.some(isListener);
    return kind === "text" || kind === "children";
  });
}

/** Whether a callback of the element may refuse the user's text or toggle, which a live page asks its Component. */
function mayRefuse({ tag, props }: ElementNode): boolean {
  const has = (state: string, event: string): boolean =>
    props.some(({ name }) => name === state) && props.some((prop) => prop.name === event && isListener(prop));
  return tag.name === "input" ? has("value", "onchange") : tag.name === "details" && has("open", "ontoggle");
}

/** Whether an element that needs the serializer for its props writes its children as any other does. */
function keepsChildren({ tag, children }: ElementNode, within: number): boolean {
  const isUsual = tag.plain && !WHOLE.has(tag.name) && !(tag.sets & (TABLE | SECTION)) && !(within & FOREIGN);
  return isUsual && children.length > 0;
}

/** Checks that an element may stand here, with an error that gives its line. */
function enterAt({ tag, line }: ElementNode, parent: Tag, within: number): number {
  try {
    return enter(tag, parent, within);
  } catch (cause) {
    if (!(cause instanceof ToolipsError) || line === undefined) throw cause;
    throw new ToolipsError(cause.code, `In line ${line} of an html template: ${cause.message}`, { cause });
  }
}

class Compiler {
  readonly program: Program;
  readonly #setting: Setting;

  constructor(setting: Setting, program = new Program()) {
    this.program = program;
    this.#setting = setting;
  }

  /** A Compiler for a part that is spelt as builders spell it. */
  #inner(program?: Program): Compiler {
    return new Compiler({ ...this.#setting, likeBuilders: true }, program);
  }

  #needsComponent(node: ElementNode, within: number): boolean {
    const { isLive, hasSheets, likeBuilders } = this.#setting;
    if (needsSerializer(node, within) || (hasSheets && styleSlot(node))) return true;
    return isLive ? mayRefuse(node) : likeBuilders && (node.tag.sets & (TABLE | SECTION)) !== 0;
  }

  nodes(nodes: readonly TemplateNode[], parent: Tag, within: number, level: number): void {
    for (const node of nodes) {
      if (typeof node === "string") this.program.text(write(node, new Output(), parent, within, 0));
      else if (typeof node === "object")
        this.#element(node, ...impliedPlace(node.tag.name, parent, within), level);
      else {
        this.program.nest(
          (html, values, out, outer, _within, depth) =>
            appendChild(html, values[node], out, level === 1 ? outer : parent, within, depth + level),
          { index: node, text: within & NO_TEXT ? undefined : escapeHtml },
        );
      }
    }
  }

  #element(node: ElementNode, parent: Tag, within: number, level: number): void {
    const { program } = this;
    const { isLive, likeBuilders } = this.#setting;
    if (NEWLINE_TAGS.has(node.tag.name) && !likeBuilders) {
      this.#inner(program).#element(node, parent, within, level);
      return;
    }
    const inside = enterAt(node, parent, within);
    if (!this.#needsComponent(node, within)) this.#whole(node, within, inside, level);
    else if (node.isStatic)
      program.text(write(buildElement(node, []), new Output(isLive), parent, within, level));
    else {
      const append: HoleAppender = keepsChildren(node, within)
        ? this.#startOnly(node, parent, within, level)
        : (html, values, out, _parent, _within, depth) =>
            out.release(html) + write(buildElement(node, values), out, parent, within, depth + level);
      const attempt = this.#attempt(node, within, inside, level);
      program.nest(
        attempt === undefined
          ? append
          : (html, values, out, outer, around, depth) =>
              attempt(html, values, out, outer, around, depth) ??
              append(html, values, out, outer, around, depth),
      );
    }
  }

  #whole(node: ElementNode, within: number, inside: number, level: number): Program {
    const { tag, children } = node;
    this.program.text(tag.open);
    this.#props(node, within);
    this.program.text(">");
    if (this.#setting.isLive && inside & (TABLE | SECTION) && !fitAsTheyAre(children, inside))
      this.#tableParts(children, tag, inside, level + 1);
    else if (NEWLINE_TAGS.has(tag.name)) this.#lines(children, tag, inside, level + 1);
    else this.nodes(children, tag, inside, level + 1);
    this.program.text(tag.close);
    return this.program;
  }

  #attempt(node: ElementNode, within: number, inside: number, level: number): Attempt | undefined {
    const { name } = node.tag;
    if (within & FOREIGN || WHOLE.has(name)) return undefined;
    const compile: ElementCompiler = (changed) =>
      this.#inner().#whole(changed, within, inside, level).finish();
    if (name === "textarea") return textareaAttempt(node, compile);
    if (name !== "select") return looseAttempt(node, compile);
    return this.#setting.isLive ? undefined : selectAttempt(node, this.#setting.partOf, compile);
  }

  /** Only the start tag goes through a Component, unless the props turn out to give the element content. */
  #startOnly(node: ElementNode, parent: Tag, within: number, level: number): HoleAppender {
    const { tag, props, children } = node;
    const inner = this.#inner();
    inner.nodes(children, tag, enterAt(node, parent, within), level + 1);
    inner.program.text(tag.close);
    const rest = inner.program.finish();
    return (html, values, out, _parent, _within, depth) => {
      const element = new Component<string>(tag, propsOf(props, values, tag.name) as Props<string>);
      const before = out.release(html);
      if (element.content === undefined)
        return rest.append(before + writeStart(element, out, within), values, out, parent, within, depth);
      buildNodes(children, values, element.children);
      return before + write(element, out, parent, within, depth + level);
    };
  }

  /** Adds the children of an element whose first line feed a parser drops. */
  #lines(nodes: readonly TemplateNode[], parent: Tag, within: number, level: number): void {
    const [first] = nodes;
    if (typeof first !== "number") {
      if (typeof first === "string" && first.startsWith("\n")) this.program.text("\n");
      this.nodes(nodes, parent, within, level);
      return;
    }
    const inner = this.#inner();
    inner.nodes(nodes, parent, within, level);
    const program = inner.program.finish();
    const shortcut = nodes.length === 1 ? { index: first, text: firstLineText } : undefined;
    this.program.hole((...place) => keepFirstLine(program.run(...place)), shortcut);
  }

  /** The serializer is given these as one list, so that typed rows and those from holes share an implied parent. */
  #tableParts(nodes: readonly TemplateNode[], parent: Tag, within: number, level: number): void {
    const partsIn = lister(nodes, this.#setting.partOf);
    this.program.hole((values, out, _parent, _within, depth) =>
      writeAll(partsIn(values), out, parent, within, depth + level),
    );
  }

  #props({ tag, props }: ElementNode, within: number): void {
    // As in `propsOf`, the later of two props with one name wins.
    const byName = new Map(props.map((prop) => [prop.name, prop]));
    const all = [...byName.values()];
    const id = this.#setting.likeBuilders ? byName.get("id") : undefined;
    const key = this.#setting.isLive && byName.get("key");
    const siblings = Object.fromEntries(all.flatMap(({ name, fixed }) => (fixed ? [[name, fixed]] : [])));
    if (id) this.#name(tag, id);
    for (const prop of all)
      if (prop !== id && prop.name !== "key" && !isListener(prop)) this.#attribute(tag, prop, siblings);
    if (key) this.#key(key);
    const slots = all
      .filter(isListener)
      .map(({ name, value }) => [name, soleSlot(value as Pieces) as Slot] as const);
    if (slots.length === 0) return;
    this.program.hole((values, out) => writeBindings(bindingsOf(slots, values), out, (within & INERT) !== 0));
  }

  /** A name that is joined from holes alone may turn out empty, and is then left out. */
  #name(tag: Tag, id: PropNode): void {
    const { fill, value } = id;
    const { parts, slots } = value as Pieces;
    if (fill && slots.length > 1 && parts.every((part) => part === ""))
      this.program.hole((values) => writeAttribute(tag.name, attributeOf("id"), fill(values) || null, {}));
    else this.#attribute(tag, id);
  }

  #attribute(tag: Tag, { name, value, named, fill, fixed }: PropNode, siblings?: PropValues): void {
    if (named) {
      // `looseAttempt` has put its HTML in place of its value.
      const { index } = named.slots[0] as Slot;
      this.program.hole((values) => values[index] as string, { index, text: (html) => html });
      return;
    }
    const attribute = attributeOf(name);
    if (fill) compileAttribute(this.program, tag.name, attribute, value as Pieces, siblings);
    else if (attribute.kind !== "id" || (value !== true && value.parts[0] !== "")) {
      this.program.text(writeAttribute(tag.name, attribute, fixed, {}));
    }
  }

  #key({ value, fill, fixed }: PropNode): void {
    const written = (key: unknown): string => {
      const text = attributeText(attributeOf("key"), key);
      return text === null ? "" : `${KEY_PREFIX}${escapeHtml(text)}"`;
    };
    const sole = fill && soleSlot(value as Pieces);
    const shortcut = sole && { index: sole.index, text: escapeHtml, prefix: KEY_PREFIX };
    if (fill) this.program.hole((values) => written(fill(values)), shortcut);
    else if (typeof fixed === "string") this.program.text(written(fixed));
  }
}

function fitAsTheyAre(nodes: readonly TemplateNode[], within: number): boolean {
  return nodes.every((node) =>
    typeof node === "object" ? !(node.tag.conflicts & within) : typeof node === "string",
  );
}

/** Compiles the roots of a template for a place. Any parent with the same `within` can run the result. */
export function compile(
  start: string,
  roots: readonly TemplateNode[],
  parent: Tag,
  within: number,
  setting: Setting,
): Program {
  const compiler = new Compiler(setting);
  compiler.program.text(start);
  compiler.nodes(roots, parent, within, 1);
  return compiler.program.finish();
}
