// Of two equally specific rules the later wins, so rules must stand in the order in which they were made, whatever the
// order in which a page meets them.

/** A rule's text, with a number that grows with each rule that is made. */
export interface Rule {
  readonly text: string;
  readonly order: number;
}

let made = 0;

export function newRule(text: string): Rule {
  return { text, order: ++made };
}

/** Each text once, in order. One that was made twice stands at the later place, as it would count in a file. */
export function sorted(rules: Iterable<Rule>): Rule[] {
  const all = [...rules].sort((one, other) => one.order - other.order);
  const last = new Map(all.map((rule) => [rule.text, rule]));
  return all.filter((rule, index) => last.get(rule.text) === rule && all[index + 1] !== rule);
}

/** A browser ignores `@import` and `@namespace` after anything but these. */
const OPENINGS = [/^@layer\b[^{]*$/i, /^@import\b/i, /^@namespace\b/i];

/** The texts for one style sheet, with those first that must be. */
export function importsFirst(texts: readonly string[]): readonly string[] {
  const rankOf = (text: string): number =>
    text[0] === "@" ? (OPENINGS.findIndex((opening) => opening.test(text)) + 4) % 4 : 3;
  if (!texts.some((text) => rankOf(text) % 3 > 0)) return texts;
  return texts.toSorted((one, other) => rankOf(one) - rankOf(other));
}

interface Placed extends Rule {
  /** Grows along the page. */
  readonly place: number;
}

/** The rules that a page has got. It can only get more at the end, so one that comes late brings its successors again. */
export class PageCss {
  readonly #placed = new Map<string, Placed>();
  /** Rules that the author has placed in the head. */
  readonly #fixed = new Set<string>();
  #places = 0;
  #newest = 0;

  get texts(): readonly string[] {
    const carried = [...this.#placed.values()].sort((one, other) => one.place - other.place);
    return importsFirst([...this.#fixed, ...carried.map(({ text }) => text)]);
  }

  /** Gives the texts that the page must get now. `undos` is given what takes that back. */
  add(rules: Iterable<Rule>, undos?: { onRollback(undo: () => void): void }): readonly string[] {
    const batch = sorted(rules).filter(({ text }) => !this.#fixed.has(text));
    const placeOf = (rule: Rule | undefined): number => (rule && this.#placed.get(rule.text)?.place) ?? 0;
    const from = batch.findIndex((rule, index) => placeOf(rule) <= placeOf(batch[index - 1]));
    if (from < 0) return [];
    const { order } = batch[from] as Rule;
    const known = order > this.#newest ? [] : [...this.#placed.values()];
    const successors = known.filter((rule) => rule.order > order);
    const sent = sorted([...batch.slice(from), ...successors]);
    for (const { text, order } of sent) {
      const before = this.#placed.get(text);
      this.#placed.set(text, { text, order, place: ++this.#places });
      this.#newest = Math.max(this.#newest, order);
      undos?.onRollback(() => (before ? this.#placed.set(text, before) : this.#placed.delete(text)));
    }
    return importsFirst(sent.map(({ text }) => text));
  }

  /** Notes rules that stand in the head for good. */
  fix(texts: readonly string[], undos: { onRollback(undo: () => void): void }): void {
    for (const text of texts) {
      if (this.#fixed.size < this.#fixed.add(text).size) undos.onRollback(() => this.#fixed.delete(text));
    }
  }
}
