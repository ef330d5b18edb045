// Compiles a tag that has marks in it.
import { decodeHTMLAttribute } from "entities/decode";
import type { Token } from "parse5";
import { sideOf } from "../../components/events/prop-value.ts";
import {
  type Attribute,
  attributeOf,
  attributeText,
  isAttributeName,
  Verbatim,
  writeAttribute,
} from "../../components/html/attributes.ts";
import { BOOLEAN_ATTRIBUTES } from "../../components/html/facts.ts";
import { compileAttribute, compileText, propFiller } from "../../components/template/holes/attribute.ts";
import { isDirective } from "../../components/template/holes/directive.ts";
import { bindingsOf } from "../../components/template/listeners.ts";
import { located, type Pieces, soleSlot, unsafeHole, type Values } from "../../components/template/pieces.ts";
import type { Program } from "../../components/template/program.ts";
import { compileBlocks, hasBlocks, withBlocks } from "../blocks/fillers.ts";
import type { Marked, Placeholder } from "../marked.ts";
import { writeExtras } from "./extras.ts";
import { holdsCode, markedAttributes } from "./places.ts";
import type { Span } from "./scan.ts";

type Reader = (values: Values) => unknown;

/** Gives an attribute's value as it would be had the chosen branches been typed out. */
function readerOf(tag: string, attribute: Attribute, pieces: Pieces<Placeholder>): Reader {
  return withBlocks(pieces, (flat): Reader => {
    if (flat.slots.length > 0) return propFiller(tag, attribute, flat);
    const text = flat.parts[0] as string;
    const { kind, name } = attribute;
    const isLeftOut =
      text === "" && (kind === "event" || kind === "id" || kind === "key" || BOOLEAN_ATTRIBUTES.has(name));
    const value = isLeftOut ? null : new Verbatim(text);
    return () => value;
  });
}

/** Whether a value with blocks is plain text whatever they choose: not code, not left out, and never one lone hole. */
function isAlwaysText({ kind, name }: Attribute, { parts, slots }: Pieces<Placeholder>): boolean {
  if (kind !== "plain" || name === "style" || isDirective(name) || BOOLEAN_ATTRIBUTES.has(name)) return false;
  return parts[0] !== "" || parts.at(-1) !== "" || slots.every(({ block }) => block);
}

/**
 * Adds a tag to a Program. If it has callbacks or a key, this gives the readers of its event attributes. Outside a
 * block, `key` is an attribute like any other.
 */
export function compileTag(
  program: Program,
  marked: Marked,
  span: Span,
  isInBlock: boolean,
): Reader[] | undefined {
  const { text } = marked;
  const { tagName, attrs } = span.token as Token.TagToken;
  const outsideValues = (part: string): void => {
    const { parts, slots } = marked.pieces(part, false);
    const advice = 'Write name="$value"; false leaves it out.';
    if (slots[0]) throw unsafeHole(slots[0], "in a tag, outside an attribute's value", advice);
    program.text(parts[0] as string);
  };
  const valid = attrs.filter(({ name }) => isAttributeName(name));
  const siblings = Object.fromEntries(valid.map(({ name, value }) => [name, value]));
  const events: [string, Placeholder][] = [];
  const readers: Reader[] = [];
  let done = span.from;
  let keyOf: ((values: Values) => string | null) | undefined;
  for (const { name, value, from, to } of markedAttributes(text, span, isInBlock ? "key" : undefined)) {
    if (!isAttributeName(name)) continue;
    const attribute = attributeOf(name);
    const { parts, slots } = marked.pieces(value, holdsCode(name));
    const [first] = slots;
    const pieces = { slots, parts: parts.map((part) => decodeHTMLAttribute(part)) };
    const isKey = name === "key" && (isInBlock || first?.isTypedOut);
    outsideValues(first || isKey ? text.slice(done, from).trimEnd() : text.slice(done, from));
    done = to;
    const isEvent = attribute.kind === "event";
    if (isKey) {
      const read = readerOf(tagName, attribute, pieces);
      keyOf = located(first ?? { index: -1 }, (values: Values) => attributeText(attribute, read(values)));
    } else if (first === undefined) {
      program.text(marked.asTyped(text.slice(from, to)));
      continue;
    } else if (hasBlocks(pieces) && isAlwaysText(attribute, pieces)) {
      program.text(attribute.prefix);
      compileBlocks(program, pieces, (into, stretch) => compileText(into, attribute, stretch));
      program.text('"');
    } else if (hasBlocks(pieces) || (isEvent && soleSlot(pieces))) {
      const read = readerOf(tagName, attribute, pieces);
      if (isEvent) events.push([name, { ...first, index: readers.push(read) - 1 }]);
      const write = located(first, (values: Values) => {
        const given = read(values);
        return isEvent && sideOf(given) !== undefined
          ? ""
          : writeAttribute(tagName, attribute, given, siblings);
      });
      if (hasBlocks(pieces)) program.hole(write);
    } else compileAttribute(program, tagName, attribute, pieces, siblings);
    if (!/[\s>]/.test(text[to] as string)) program.text(" ");
  }
  const hasExtras = events.length > 0 || keyOf !== undefined;
  if (hasExtras) {
    program.hole((values, out, _, within) => {
      const bindings = bindingsOf(
        events,
        readers.map((read) => read(values)),
      );
      return writeExtras(bindings, keyOf?.(values) ?? null, out, span.frame?.within(within) ?? within);
    });
  }
  outsideValues(text.slice(done, span.to));
  return hasExtras ? readers : undefined;
}
