// Holes in the value of an attribute. The static parts come with their entities decoded.

import { describe, ToolipsError } from "../../../base/error.ts";
import { Asset } from "../../assets/handles.ts";
import { writeDeclarations } from "../../css/declarations.ts";
import type { PropValues } from "../../element/props.ts";
import { type Attribute, attributeText, isLiteral, writeAttribute } from "../../html/attributes.ts";
import { escapeHtml } from "../../html/escape.ts";
import { BOOLEAN_ATTRIBUTES, URL_ATTRIBUTES } from "../../html/facts.ts";
import { beginsSafely } from "../../html/url.ts";
import { fillerOf, located, type Pieces, type Slot, soleSlot, unsafeHole, type Values } from "../pieces.ts";
import { type HoleWriter, Program, type Shortcut } from "../program.ts";
import { directiveFiller, isDirective } from "./directive.ts";
import { styleFiller, styleWriters } from "./style.ts";
import { textOfValue } from "./text.ts";

const NAMES_HOST = /^([a-z][a-z\d+.-]*:|[/\\]{2})/i;
const HOST_ENDED = /^(https?:)?[/\\]{2}[^/\\?#]+[/\\?#]/i;
const HOST_ADVICE = "Type the host and the slash after it, or begin the URL with a path.";

function asBrowserReads(url: string): string {
  return url.replace(/^[\0- ]+|[\t\n\r]/g, "");
}

function loadsCode(tag: string, name: string): boolean {
  return tag === "script" ? /^(src|(xlink:)?href)$/.test(name) : tag === "base" && name === "href";
}

function partWriter(attribute: Attribute): (value: unknown) => string {
  return (value) =>
    attribute.name === "class" && Array.isArray(value)
      ? (attributeText(attribute, value) ?? "")
      : textOfValue(value, `the attribute ${attribute.name}`);
}

/** Keeps the holes in the URL of a script or a base from choosing its host. */
function hostKeeper(tag: string, attribute: Attribute, pieces: Pieces): (values: Values) => string {
  const slot = pieces.slots[0] as Slot;
  const start = asBrowserReads(pieces.parts[0] as string);
  const fill = fillerOf(pieces, () => partWriter(attribute));
  if (HOST_ENDED.test(start)) return fill;
  const refusal = (): Error => unsafeHole(slot, `in the host of <${tag} ${attribute.name}>`, HOST_ADVICE);
  if (tag === "script" && soleSlot(pieces)) {
    return (values) => {
      if (values[slot.index] instanceof Asset) return fill(values);
      throw refusal();
    };
  }
  if (start === "" || NAMES_HOST.test(start)) throw refusal();
  return located(slot, (values: Values) => {
    const url = fill(values);
    if (!NAMES_HOST.test(asBrowserReads(url))) return url;
    throw new ToolipsError(
      "UNSAFE_HOLE",
      `A value turned <${tag} ${attribute.name}> into ${describe(url)}, which names a host. ${HOST_ADVICE}`,
    );
  });
}

/** Gives the attribute's value as a builder would be given it. A lone hole keeps its value's type. */
export function propFiller(tag: string, attribute: Attribute, pieces: Pieces): (values: Values) => unknown {
  if (loadsCode(tag, attribute.name)) return hostKeeper(tag, attribute, pieces);
  const sole = soleSlot(pieces);
  if (sole) return (values) => values[sole.index];
  if (attribute.kind === "event" || attribute.kind === "srcdoc") {
    const whole = attribute.kind === "event" ? "a callback" : "a Servable";
    const advice = `Make the whole value one hole, and give it ${whole}.`;
    throw unsafeHole(pieces.slots[0] as Slot, `in the code of ${attribute.name}`, advice, "UNSAFE_ATTRIBUTE");
  }
  if (isDirective(attribute.name)) return directiveFiller(attribute.name, pieces);
  return attribute.name === "style" ? styleFiller(pieces) : fillerOf(pieces, () => partWriter(attribute));
}

const safeUrlText = (url: string): string | undefined => (beginsSafely(url) ? escapeHtml(url) : undefined);
/** An empty name is left out. */
const nameText = (name: string): string | undefined => (name === "" ? undefined : escapeHtml(name));

/** Each class is escaped by itself, since joined text is copied to be searched. A small row gains a tenth. */
function classesText(list: object): string | undefined {
  if (!Array.isArray(list)) return undefined;
  let classes: string | undefined;
  for (let at = 0; at < list.length; at++) {
    const one: unknown = list[at];
    if (!one) continue;
    if (typeof one !== "string") return undefined;
    classes = classes === undefined ? escapeHtml(one) : classes + SPACE + escapeHtml(one);
  }
  return classes;
}

const SPACE = " ";

const styleText = (style: object): string | undefined =>
  (isLiteral(style) && writeDeclarations(style, escapeHtml)) || undefined;

/** The Shortcut of a hole that is the whole value of an attribute which holds text or one URL. */
function shortcutOf(attribute: Attribute, slot: Slot): Shortcut {
  const { index } = slot;
  const { name, kind, prefix } = attribute;
  if (kind === "id") return { index, prefix, text: nameText };
  // A boolean attribute of 0 is left out, so its numbers take the long way.
  const text = BOOLEAN_ATTRIBUTES.has(name) ? undefined : kind === "url" ? safeUrlText : escapeHtml;
  const object = name === "class" ? classesText : name === "style" ? located(slot, styleText) : undefined;
  return { index, prefix, text, object, booleans: [attribute.whenTrue, attribute.whenFalse] };
}

/** Adds text that is part of an attribute's value. `text` writes the usual strings, and a hole's writer the rest. */
function compileParts(
  program: Program,
  { parts, slots }: Pieces,
  writerFor: (position: number) => (value: unknown) => string,
  textFor: (position: number) => Shortcut["text"],
): void {
  program.text(escapeHtml(parts[0] as string));
  for (const [position, slot] of slots.entries()) {
    const { index } = slot;
    const write = writerFor(position);
    program.hole(
      located(slot, (values: Values) => escapeHtml(write(values[index]))),
      { index, text: textFor(position), booleans: ["", ""] },
    );
    program.text(escapeHtml(parts[position + 1] as string));
  }
}

/** Adds a stretch of an attribute's value that is plain text. */
export function compileText(program: Program, attribute: Attribute, pieces: Pieces): void {
  compileParts(
    program,
    pieces,
    () => partWriter(attribute),
    () => escapeHtml,
  );
}

/** Adds a URL that begins with a hole. If that value begins safely, so does the whole, and it is written as text. */
function compileJoinedUrl(program: Program, attribute: Attribute, pieces: Pieces, write: HoleWriter): void {
  const { index } = pieces.slots[0] as Slot;
  const asText = new Program();
  asText.text(attribute.prefix);
  compileText(asText, attribute, pieces);
  asText.text('"');
  asText.finish();
  program.nest((html, values, out, parent, within, depth) => {
    const first = values[index];
    return typeof first === "string" && beginsSafely(first)
      ? asText.append(html, values, out, parent, within, depth)
      : out.release(html) + write(values, out, parent, within, depth);
  });
}

/** Adds an attribute that has holes to a Program. `siblings` are the element's other attributes. */
export function compileAttribute(
  program: Program,
  tag: string,
  attribute: Attribute,
  pieces: Pieces,
  siblings: PropValues = {},
): void {
  const { name, kind, prefix } = attribute;
  const fill = propFiller(tag, attribute, pieces);
  const sole = soleSlot(pieces);
  const isText = kind === "plain" || kind === "value" || kind === "id";
  const isUrl = URL_ATTRIBUTES.has(name) && name !== "data" && !loadsCode(tag, name);
  const start = pieces.parts[0] as string;
  const hasSafeScheme = isUrl && (beginsSafely(start) || /^[\w.-]*[/#?]/.test(start));
  if (sole || isDirective(name) || !(isText || hasSafeScheme)) {
    const write = located(pieces.slots[0] as Slot, (values: Values) => {
      const html = writeAttribute(tag, attribute, fill(values), siblings);
      return kind === "id" && html.length <= ' id=""'.length ? "" : html;
    });
    if (isUrl && !sole && start === "") compileJoinedUrl(program, attribute, pieces, write);
    else program.hole(write, sole && (isText || isUrl) ? shortcutOf(attribute, sole) : undefined);
    return;
  }
  program.text(prefix);
  if (name === "style") compileParts(program, ...styleWriters(pieces));
  else compileText(program, attribute, pieces);
  program.text('"');
}
