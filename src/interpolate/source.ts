// Finds the placeholders in a text, and compiles it once for each set of names that is supplied.
import { describe, nearest, ToolipsError } from "../base/error.ts";
import { checkSourceLength } from "../base/limits.ts";
import { wellFormed } from "../components/html/escape.ts";
import { joinKept } from "../components/template/holes/text.ts";
import { MARK, mark, type Pieces, piecesOf, type Slot } from "../components/template/pieces.ts";
import { ABSENT, lookUp, namesNear, scopesOf } from "./supplied.ts";

const WORD = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_]*`;
const PLACEHOLDER = new RegExp(
  String.raw`\$(\$?)(${WORD})|\$\{(${WORD}(?:[.-][\p{L}\p{M}\p{N}_]+)*)\}`,
  "gu",
);
const MEMBER = new RegExp(String.raw`(?:\.${WORD})+`, "uy");
const KEPT_VARIANTS = 16;

/** A placeholder. Its `index` is -1 if its name is not supplied. */
export interface Placeholder extends Slot {
  readonly name: string;
  readonly typed: string;
  readonly where: string;
}

/** Thrown while compiling, and given its advice where the supplied names are known. */
class Unknown extends ToolipsError {
  readonly placeholder: Placeholder;

  constructor(placeholder: Placeholder, advice = "") {
    super("UNKNOWN_NAME", `${placeholder.where}: nothing is supplied for ${placeholder.typed}.${advice}`);
    this.placeholder = placeholder;
  }
}

/** A text in which each placeholder that is supplied, or has braces, has become a mark. */
export class Marked {
  readonly text: string;
  readonly placeholders: readonly Placeholder[];
  /** The file's path, or words for a string. */
  readonly label: string;

  constructor(text: string, placeholders: readonly Placeholder[], label: string) {
    this.text = text;
    this.placeholders = placeholders;
    this.label = label;
  }

  /** Splits a part of the text at its holes. An unknown name is an error, except in code. */
  pieces(part: string, inCode: boolean): Pieces {
    const all = piecesOf(part, (number) => this.placeholders[number] as Placeholder);
    return joinKept(all, (slot) => {
      if (slot.index < 0 && !inCode) throw new Unknown(slot as Placeholder);
      return slot.index < 0;
    });
  }

  /** A part of the text as it was typed. */
  asTyped(part: string): string {
    if (!part.includes(MARK)) return part;
    const all = piecesOf(part, (number) => this.placeholders[number] as Placeholder);
    return joinKept(all, () => true).parts[0] as string;
  }
}

/** Compiles a marked text. Of the values, it may depend only on which are objects. */
export type Compiler<T> = (marked: Marked, values: readonly unknown[]) => (values: unknown[]) => T;

interface Name {
  readonly name: string;
  /** The name, split at its dots. */
  readonly path: readonly string[];
}

interface Variant<T> {
  readonly kinds: readonly number[];
  readonly fill: (values: unknown[]) => T;
}

function kindOf(value: unknown): number {
  return value === ABSENT ? 0 : typeof value === "object" && value !== null ? 2 : 1;
}

/** A text with placeholders, ready to be filled many times. */
export class Source<T> {
  readonly #text: string;
  readonly #label: string;
  readonly #compile: Compiler<T>;
  readonly #names: readonly Name[];
  readonly #variants: Variant<T>[] = [];
  readonly #readsKinds: boolean;
  /** A list with a place for each name's value. */
  readonly #blank: readonly unknown[];
  /** The variant for when every name is supplied, which is the usual case and needs no search. */
  #whole: ((values: unknown[]) => T) | undefined;

  /** With `readsKinds`, the text is compiled anew when a name changes between an object and another value. */
  constructor(text: string, label: string, compile: Compiler<T>, readsKinds = false) {
    checkSourceLength(Buffer.byteLength(text), label);
    this.#text = wellFormed(text);
    this.#label = label;
    this.#compile = compile;
    this.#readsKinds = readsKinds;
    const names = new Set<string>();
    for (const [, , bare, braced] of this.#text.matchAll(PLACEHOLDER)) names.add((bare ?? braced) as string);
    // As an object's keys, the names are interned, which makes each later look-up by them quicker.
    this.#names = Object.keys(Object.fromEntries([...names].map((name) => [name, 0]))).map((name) => ({
      name,
      path: name.split("."),
    }));
    this.#blank = this.#names.map(() => undefined);
  }

  fill(supplied: readonly unknown[]): T {
    const scopes = scopesOf(supplied);
    const names = this.#names;
    // Not `new Array`: V8 would see a long page's lists outlive a collection, and put all later ones in old space.
    const values = this.#blank.slice();
    let isWhole = !this.#readsKinds;
    for (let index = 0; index < names.length; index++) {
      const { name, path } = names[index] as Name;
      const value = lookUp(scopes, name, path);
      values[index] = value;
      isWhole &&= value !== ABSENT;
    }
    if (isWhole && this.#whole !== undefined) return this.#whole(values);
    const variants = this.#variants;
    for (let index = 0; index < variants.length; index++) {
      const variant = variants[index] as Variant<T>;
      if (this.#fits(variant.kinds, values)) return variant.fill(values);
    }
    return this.#fillAnew(values, scopes);
  }

  #fillAnew(values: unknown[], scopes: readonly object[]): T {
    try {
      const fill = this.#compile(this.#mark(values), values);
      if (!values.includes(ABSENT)) this.#whole = fill;
      this.#variants.unshift({ kinds: values.map(kindOf), fill });
      this.#variants.splice(KEPT_VARIANTS);
      return fill(values);
    } catch (error) {
      throw error instanceof Unknown ? unknownName(error.placeholder, scopes) : error;
    }
  }

  #fits(kinds: readonly number[], values: readonly unknown[]): boolean {
    for (let index = 0; index < kinds.length; index++) {
      const kind = kindOf(values[index]);
      if (kind !== kinds[index] && (this.#readsKinds || kind === 0 || kinds[index] === 0)) return false;
    }
    return true;
  }

  #mark(values: readonly unknown[]): Marked {
    const text = this.#text;
    const indexes = new Map(this.#names.map(({ name }, at) => [name, values[at] === ABSENT ? -1 : at]));
    const placeholders: Placeholder[] = [];
    let line = 1;
    let lineEnd = text.indexOf("\n");
    const replace = (
      typed: string,
      doubled: string,
      bare: string | undefined,
      braced: string,
      at: number,
    ) => {
      const name = bare ?? braced;
      const index = indexes.get(name) as number;
      if (index < 0 && bare !== undefined) return typed;
      if (doubled) return typed.slice(1);
      for (; lineEnd >= 0 && lineEnd < at; lineEnd = text.indexOf("\n", lineEnd + 1)) line++;
      MEMBER.lastIndex = at + typed.length;
      const member = bare === undefined ? undefined : MEMBER.exec(text)?.[0];
      const advice = member === undefined ? "" : ` For a member, write \${${name}${member}}.`;
      return mark(placeholders.push({ index, name, typed, where: `${this.#label}:${line}`, advice }) - 1);
    };
    return new Marked(text.replace(PLACEHOLDER, replace), placeholders, this.#label);
  }
}

function unknownName(placeholder: Placeholder, scopes: readonly object[]): ToolipsError {
  const close = nearest(placeholder.name, namesNear(scopes, placeholder.name));
  const advice = close === undefined ? "No names were supplied." : `Did you mean ${describe(close)}?`;
  return new Unknown(placeholder, ` ${advice}`);
}
