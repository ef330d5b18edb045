// Runs the HTML parser over a file to learn where each of its tags lies, and what is open after it.
import {
  defaultTreeAdapter,
  ErrorCodes,
  html,
  Parser,
  type Token,
  type DefaultTreeAdapterMap as Tree,
} from "parse5";
import { ToolipsError } from "../../base/error.ts";
import { limits } from "../../base/limits.ts";
import {
  asParent,
  enter,
  isTagName,
  MATH,
  SVG,
  type Tag,
  TOP,
  tagOf,
} from "../../components/html/nesting.ts";
import { hasBody, isDocument } from "../../components/render/assets.ts";

type Element = Tree["element"];

/** An open element. */
export class Frame {
  readonly element: Element;
  readonly outer: Frame | undefined;
  readonly tag: Tag;
  readonly depth: number;
  /** Whether this is, or is inside, an element that shows code. */
  readonly showsCode: boolean;
  #lastOutside = -1;
  #lastInside = 0;

  constructor(element: Element, outer: Frame | undefined) {
    const { tagName } = element;
    this.element = element;
    this.outer = outer;
    this.tag = tagOf(isTagName(tagName) ? tagName : "span", element.namespaceURI === html.NS.SVG);
    this.depth = (outer?.depth ?? 0) + 1;
    this.showsCode = outer?.showsCode === true || /^(code|pre|kbd|samp)$/.test(tagName);
  }

  get isHtml(): boolean {
    return this.element.namespaceURI === html.NS.HTML;
  }

  attribute(name: string): string | undefined {
    return this.element.attrs.find((attribute) => attribute.name === name)?.value;
  }

  /** Whether this is that element, or inside it. */
  isIn(other: Frame): boolean {
    return this === other || this.outer?.isIn(other) === true;
  }

  /** The `within` of this element's children, given that of the whole file. */
  within(outside: number): number {
    if (outside !== this.#lastOutside) {
      const around = this.outer?.within(outside) ?? outside;
      this.#lastOutside = outside;
      try {
        this.#lastInside = enter(this.tag, this.outer?.tag ?? TOP, around);
      } catch {
        // A file's own markup is written as typed, even where a builder would refuse it.
        this.#lastInside = asParent(this.tag, around);
      }
      // A template's first element decides what it holds, so any may come.
      if (this.tag.name === "template") this.#lastInside &= ~asParent(this.tag, 0);
    }
    return this.#lastInside;
  }
}

/** A tag, a comment or a doctype. What lies between two of them is text. */
export interface Span {
  readonly kind: "start" | "end" | "comment";
  readonly from: number;
  readonly to: number;
  readonly token: Token.TagToken | undefined;
  /** The innermost element that is open after it. */
  readonly frame: Frame | undefined;
}

class Scanner extends Parser<Tree> {
  readonly spans: Span[] = [];
  label = "";
  /** Whether marks count for nothing. Read as text, one would end a head, which a block's tag must not. */
  skipsMarks = false;
  isIrregular = false;
  readonly #frames = new Map<Element, Frame | undefined>();
  #isInMark = false;

  override onNullCharacter(token: Token.CharacterToken): void {
    if (!this.skipsMarks) super.onNullCharacter(token);
    else if (token.chars.length % 2 === 1) this.#isInMark = !this.#isInMark;
  }

  override onCharacter(token: Token.CharacterToken): void {
    if (!this.#isInMark) super.onCharacter(token);
  }

  override _findFosterParentingLocation(): ReturnType<Parser<Tree>["_findFosterParentingLocation"]> {
    this.isIrregular ||= this.skipsMarks;
    return super._findFosterParentingLocation();
  }

  override onStartTag(token: Token.TagToken): void {
    // The parser renames some attributes of SVG, and their places are listed under the names as read.
    const asRead = { ...token, attrs: token.attrs.map((attribute) => ({ ...attribute })) };
    super.onStartTag(token);
    this.#note("start", token, asRead);
  }

  override onEndTag(token: Token.TagToken): void {
    super.onEndTag(token);
    this.#note("end", token, token);
  }

  override onComment(token: Token.CommentToken): void {
    super.onComment(token);
    this.#note("comment", token);
  }

  override onDoctype(token: Token.DoctypeToken): void {
    super.onDoctype(token);
    this.#note("comment", token);
  }

  #note(kind: Span["kind"], { location }: Token.Token, token?: Token.TagToken): void {
    const { stackTop } = this.openElements;
    if (stackTop > limits.depth + 2) {
      const where = `${this.label}:${location?.startLine}`;
      throw new ToolipsError(
        "TOO_DEEP",
        `${where}: this nests deeper than limits.depth, which is ${limits.depth}.`,
      );
    }
    const { startOffset: from, endOffset: to } = location as Token.Location;
    // The parser hands some tokens to itself a second time.
    if (this.spans.at(-1)?.from === from) this.spans.pop();
    this.spans.push({ kind, from, to, token, frame: this.#frameAt(stackTop) });
  }

  #frameAt(position: number): Frame | undefined {
    // The root, and a head that was never typed, end as soon as content comes, so they restrict nothing.
    if (position < 1) return undefined;
    const element = this.openElements.items[position] as Element;
    if (!this.#frames.has(element)) {
      const isImpliedHead = element.tagName === "head" && !element.sourceCodeLocation;
      this.#frames.set(element, isImpliedHead ? undefined : new Frame(element, this.#frameAt(position - 1)));
    }
    return this.#frames.get(element);
  }
}

/** What a parser made of a text. */
export interface Scan {
  /** The tags and comments, in order. */
  readonly spans: readonly Span[];
  /** Whether it dropped a repeated attribute, or moved content out of a table and so perhaps out of its block. */
  readonly isIrregular: boolean;
}

/** Reads a text inside SVG, MathML or else HTML. */
export function scanHtml(text: string, space: number, label: string, skipsMarks: boolean): Scan {
  const options = { sourceCodeLocationInfo: true, scriptingEnabled: false };
  const { createElement } = defaultTreeAdapter;
  let context = createElement("template", html.NS.HTML, []);
  if (space === SVG) context = createElement("svg", html.NS.SVG, []);
  if (space === MATH) context = createElement("math", html.NS.MATHML, []);
  const start = skipsMarks ? text.replace(/\0\d+\0/g, "") : text;
  const whole = space === 0 && (isDocument(start) || hasBody(start));
  const scanner = whole ? new Scanner(options) : (Scanner.getFragmentParser(context, options) as Scanner);
  scanner.label = label;
  scanner.skipsMarks = skipsMarks;
  scanner.onParseError = ({ code }) => {
    scanner.isIrregular ||= code === ErrorCodes.duplicateAttribute;
  };
  scanner.tokenizer.write(text, true);
  return scanner;
}

/** Whether a text leaves no element open, and has no end tag that would close one around it. */
export function isClosed(spans: readonly Span[]): boolean {
  const depthAt = (index: number): number => spans[index]?.frame?.depth ?? 0;
  const closesOwn = ({ kind }: Span, index: number): boolean =>
    kind !== "end" || depthAt(index) < depthAt(index - 1);
  return depthAt(spans.length - 1) === 0 && spans.every(closesOwn);
}
