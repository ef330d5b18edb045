import { compact } from "../../base/compact.ts";
import { describe, ToolipsError } from "../../base/error.ts";
import { QuickMap } from "../../base/quick-map.ts";
import { IslandProp } from "../assets/handles.ts";
import { writeDeclarations } from "../css/declarations.ts";
import { isSheet } from "../css/sheet.ts";
import { isServable } from "../element/servable.ts";
import { render } from "../render/render.ts";
import { escapeHtml } from "./escape.ts";
import {
  BOOLEAN_ATTRIBUTES,
  ISLAND_ATTRIBUTE,
  RESERVED_ATTRIBUTE,
  truthWords,
  URL_ATTRIBUTES,
} from "./facts.ts";
import { CAMEL_ATTRIBUTES } from "./svg-case.ts";
import { beginsSafely, mayHoldUrl, safeAttribute } from "./url.ts";

/** An attribute's value as an author typed it in markup. It is escaped, but not checked. */
export class Verbatim {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** What the serializer knows about a prop's name. */
export interface Attribute {
  /** Spelt as a parser would spell it. */
  readonly name: string;
  /** ` name="`, ready to write. */
  readonly prefix: string;
  /** The same behind the quote that closes another attribute. */
  readonly laterPrefix: string;
  readonly kind: "plain" | "url" | "event" | "srcdoc" | "id" | "value" | "text" | "children" | "key";
  /** Whether its whole value is one URL. */
  readonly isOneUrl: boolean;
  /** The HTML of each boolean, unless the attribute is code. */
  readonly whenTrue: string;
  readonly whenFalse: string;
}

const NAME = /^[^\s"'<>/=&\p{Cc}\p{Surrogate}]+$/u;
/** Added with `+`, since a template literal converts each of its parts first. */
export const QUOTE = '"';
const OWN_KINDS = new Set(["srcdoc", "id", "value", "text", "children", "key"]);
const known = /* @__PURE__ */ new QuickMap<Attribute>(256);

/** Whether `attributeOf` takes this name. */
export function isAttributeName(name: string): boolean {
  return NAME.test(name) && !RESERVED_ATTRIBUTE.test(name);
}

/** Looks up a prop's name, and refuses one that could not be written safely. */
export function attributeOf(given: string): Attribute {
  return known.get(given) ?? addAttribute(given);
}

function addAttribute(given: string): Attribute {
  if (!isAttributeName(given)) {
    const why = NAME.test(given) ? "toolips writes it itself" : `it may hold no space, quote or any of <>/=&`;
    throw new ToolipsError("BAD_ATTRIBUTE", `${describe(given)} cannot be an attribute name: ${why}.`);
  }
  const lower = given.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  const adjusted = CAMEL_ATTRIBUTES.get(lower) ?? lower;
  // The given string is an object's key, which compares with others faster than a new one does.
  const name = adjusted === given ? given : adjusted;
  const [yes, no] = truthWords(name) ?? [];
  const attribute = {
    name,
    prefix: compact(` ${name}="`),
    laterPrefix: compact(`" ${name}="`),
    kind: kindOf(name),
    isOneUrl: URL_ATTRIBUTES.has(name),
    whenTrue: compact(yes === undefined ? ` ${name}` : ` ${name}="${yes}"`),
    whenFalse: no === undefined ? "" : compact(` ${name}="${no}"`),
  };
  if (known.size < 5000) known.add(given, attribute);
  return attribute;
}

function kindOf(name: string): Attribute["kind"] {
  if (OWN_KINDS.has(name)) return name as Attribute["kind"];
  if (name.startsWith("on")) return "event";
  return mayHoldUrl(name) || name === "attributeName" ? "url" : "plain";
}

/**
 * Turns a prop's value into the attribute's text, or `null` if the attribute is to be left out. URLs are
 * not checked here, since that depends on the element.
 */
export function attributeText(attribute: Attribute, value: unknown): string | null {
  const { name, kind } = attribute;
  if (value == null) return null;
  if (value instanceof Verbatim) return value.text;
  if (kind === "event" || kind === "srcdoc") {
    if (value === false) return null;
    if (kind === "srcdoc" && isServable(value)) return render(value);
    const allowed =
      kind === "event"
        ? `a callback, given as a prop or with .on("${name.slice(2)}", callback)`
        : "a Servable, such as html`…` or raw(text)";
    throw new ToolipsError(
      "UNSAFE_ATTRIBUTE",
      `The attribute ${name} runs as code, so it takes only ${allowed}, but ${describe(value)} came.`,
    );
  }
  if (typeof value === "string") {
    if (name === "attributeName" && /^\s*on/i.test(value)) {
      throw new ToolipsError(
        "UNSAFE_ATTRIBUTE",
        `An animation cannot set the event attribute ${describe(value)}.`,
      );
    }
    return value;
  }
  // `disabled: items.length` means what it says, though any text would switch the attribute on.
  if (value === 0 && BOOLEAN_ATTRIBUTES.has(name)) return null;
  if (typeof value === "number" || typeof value === "bigint" || value instanceof URL) return `${value}`;
  if (typeof value === "boolean") return truthWords(name)?.[value ? 0 : 1] ?? (value ? "" : null);
  if (name === "class" && Array.isArray(value)) return joinClasses(value) || null;
  if (name === "style" && typeof value === "object" && !isServable(value))
    return writeDeclarations(value) || null;
  let advice = adviceFor(value);
  if (name === "island") advice = "Call the island with its data, as in island: chart(points).";
  else if (name === "class" && !isServable(value))
    advice = 'Give a list, as in class: ["tab", isOn && "on"].';
  throw new ToolipsError(
    "BAD_ATTRIBUTE",
    `The attribute ${name} takes a string, a number or a boolean, but ${describe(value)} came. ${advice}`,
  );
}

/** With `filter` and `join`, a row with a list of classes takes a tenth longer. */
function joinClasses(list: readonly unknown[]): string {
  let classes: string | undefined;
  for (const one of list) if (one) classes = classes === undefined ? `${one}` : `${classes} ${one}`;
  return classes ?? "";
}

/** What to do with a value that is not text, and stands where only text can. */
export function adviceFor(value: unknown): string {
  if (value instanceof IslandProp) return "Give it to an element as its island prop.";
  return isSheet(value)
    ? "Apply it with .style(rule), or put it among the children or in the head and type its class."
    : "Turn it into text first.";
}

/** The prop that stands for an attribute, in whichever case it was spelt. */
export function siblingIn(props: Readonly<Record<string, unknown>>, name: string): unknown {
  for (const given in props) if (attributeOf(given).name === name) return props[given];
  return undefined;
}

export function isLiteral(value: unknown): value is object {
  return (value as object | undefined)?.constructor === Object && !isServable(value);
}

/** Writes one attribute with its leading space, checked and escaped. `props` are the element's others. */
export function writeAttribute(
  tag: string,
  attribute: Attribute,
  value: unknown,
  props: Readonly<Record<string, unknown>>,
): string {
  if (
    typeof value === "string" &&
    (attribute.kind === "plain" || (attribute.isOneUrl && beginsSafely(value)))
  ) {
    return attribute.prefix + escapeHtml(value) + QUOTE;
  }
  // Escaping only the values that need it takes a third off the time of a row with a style.
  if (attribute.name === "style" && isLiteral(value)) {
    const css = writeDeclarations(value, escapeHtml);
    return css === "" ? "" : attribute.prefix + css + QUOTE;
  }
  if (attribute.name === "island" && value instanceof IslandProp)
    return ` ${ISLAND_ATTRIBUTE}="${escapeHtml(`${value}`)}"`;
  let text = attributeText(attribute, value);
  if (text === null) return "";
  if (typeof value === "boolean") return value ? attribute.whenTrue : attribute.whenFalse;
  if (attribute.kind === "url" && !(value instanceof Verbatim)) {
    text = safeAttribute(tag, attribute.name, text, (name) => siblingIn(props, name));
  }
  return attribute.prefix + escapeHtml(text) + QUOTE;
}
