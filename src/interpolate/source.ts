// Finds the placeholders in a text, and compiles it once for each set of names that is supplied.
import { describe, nearest, type ToolipsError } from "../base/error.ts";
import { checkSourceLength } from "../base/limits.ts";
import { wellFormed } from "../components/html/escape.ts";
import { mark } from "../components/template/pieces.ts";
import { type BlockTag, Marked, type Placeholder, Unknown } from "./marked.ts";
import { ABSENT, interned, lookUp, namesNear, scopesOf } from "./supplied.ts";

const WORD = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_]*`;
const PATH = String.raw`${WORD}(?:[.-][\p{L}\p{M}\p{N}_]+)*`;
const TAG = String.raw`#if\s+${PATH}|#each\s+${PATH}\s+as\s+${WORD}(?:\s*,\s*${WORD})?|:else|/if|/each`;
const PLACEHOLDER = new RegExp(String.raw`\$(\$?)(${WORD})|\$\{(?:(${PATH})|(${TAG})\s*)\}`, "gu");
const MEMBER = new RegExp(String.raw`(?:\.${WORD})+`, "uy");
const KEPT_VARIANTS = 64;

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

/** The words of a block's tag, such as `each`, `rows`, `row` and `index`. */
function wordsOf(tag: string): { word: string; name: string; binds: string[] } {
  const [word = "", name = "", , ...binds] = tag.slice(1).split(/[\s,]+/);
  return { word, name, binds };
}

function firstOf(name: string): string {
  return name.split(".", 1)[0] as string;
}

/** A text with placeholders, ready to be filled many times. */
export class Source<T> {
  readonly #text: string;
  readonly #label: string;
  readonly #firstLine: number;
  readonly #compile: Compiler<T>;
  readonly #names: readonly Name[];
  /** The names that loops give to their items and indexes. */
  readonly #bound = new Set<string>();
  readonly #variants: Variant<T>[] = [];
  readonly #readsKinds: boolean;
  /** A list with a place for each name's value. */
  readonly #blank: readonly unknown[];
  /** The variant for when every name is supplied, which is the usual case and needs no search. */
  #whole: ((values: unknown[]) => T) | undefined;

  /** With `readsKinds`, the text is compiled anew when a name changes between an object and another value. */
  constructor(text: string, label: string, compile: Compiler<T>, readsKinds = false, firstLine = 1) {
    checkSourceLength(Buffer.byteLength(text), label);
    this.#text = wellFormed(text);
    this.#label = label;
    this.#firstLine = firstLine;
    this.#compile = compile;
    this.#readsKinds = readsKinds;
    const names = new Set<string>();
    for (const [, , bare, braced, tag] of this.#text.matchAll(PLACEHOLDER)) {
      if (tag === undefined) names.add((bare ?? braced) as string);
      else if (tag.startsWith("#")) {
        const { name, binds } = wordsOf(tag);
        names.add(name).add(firstOf(name));
        for (const bound of binds) this.#bound.add(bound);
      }
    }
    this.#names = [...names].map((name) => ({ name: interned(name), path: name.split(".").map(interned) }));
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
    try {
      return ((isWhole && this.#whole) || this.#variantFor(values))(values);
    } catch (error) {
      throw error instanceof Unknown ? unknownName(error.placeholder, scopes) : error;
    }
  }

  #variantFor(values: unknown[]): (values: unknown[]) => T {
    const variants = this.#variants;
    for (let index = 0; index < variants.length; index++) {
      const variant = variants[index] as Variant<T>;
      if (this.#fits(variant.kinds, values)) return variant.fill;
    }
    const fill = this.#compile(this.#mark(values), values);
    if (!values.includes(ABSENT)) this.#whole = fill;
    variants.unshift({ kinds: values.map(kindOf), fill });
    variants.splice(KEPT_VARIANTS);
    return fill;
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
    let line = this.#firstLine;
    let lineEnd = text.indexOf("\n");
    const replace = (
      typed: string,
      doubled: string,
      bare: string | undefined,
      braced: string,
      tagText: string | undefined,
      at: number,
    ) => {
      for (; lineEnd >= 0 && lineEnd < at; lineEnd = text.indexOf("\n", lineEnd + 1)) line++;
      const where = `${this.#label}:${line}`;
      if (tagText !== undefined) {
        const { word, name, binds } = wordsOf(tagText);
        const index = indexes.get(name) ?? -1;
        const step = word === "else" ? word : name === "" ? "end" : "open";
        const isSupplied = index >= 0 || (indexes.get(firstOf(name)) ?? -1) >= 0;
        const tag: BlockTag = { step, word, binds, isSupplied };
        return mark(placeholders.push({ index, name, typed, where, tag }) - 1);
      }
      const name = bare ?? braced;
      const index = indexes.get(name) as number;
      // Whether a loop supplies the name here is known only once the blocks are paired.
      if (index < 0 && bare !== undefined && !this.#bound.has(name)) return typed;
      if (doubled && index >= 0) return typed.slice(1);
      MEMBER.lastIndex = at + typed.length;
      const member = bare === undefined ? undefined : MEMBER.exec(text)?.[0];
      const advice = member === undefined ? "" : ` For a member, write \${${name}${member}}.`;
      return mark(placeholders.push({ index, name, typed, where, advice }) - 1);
    };
    return new Marked(text.replace(PLACEHOLDER, replace), placeholders, this.#label);
  }
}

function unknownName(placeholder: Placeholder, scopes: readonly object[]): ToolipsError {
  const close = nearest(placeholder.name, namesNear(scopes, placeholder.name));
  const advice = close === undefined ? "No names were supplied." : `Did you mean ${describe(close)}?`;
  return new Unknown(placeholder, ` ${advice}`);
}
