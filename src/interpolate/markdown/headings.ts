/**
 * A heading of a collection's entry.
 *
 * @example
 * const contents = (headings: readonly EntryHeading[]) => headings.map(({ id, text }) => a({ href: `#${id}`, text }));
 */
export interface EntryHeading {
  /** From 1 to 6. */
  readonly level: number;
  /** Empty if `headingIds` is off and the author gave none. */
  readonly id: string;
  readonly text: string;
}

/** The ids of one text's headings. None is given twice. */
export class HeadingIds {
  /** For each id that is taken, the last number that was put after it. */
  readonly #counts = new Map<string | undefined, number>();
  readonly #reserved = new Set<string>();

  constructor(taken: string | undefined) {
    this.#counts.set(taken, 0);
  }

  /** Keeps an id for the heading that asks for it by name, even one further down. */
  reserve(id: string): void {
    if (this.#counts.has(id)) return;
    this.#counts.set(id, 0);
    this.#reserved.add(id);
  }

  /** This id, or if it is taken, the same with a number. */
  take(id: string): string {
    return this.#reserved.delete(id) ? id : this.#unique(id);
  }

  /** An id made from a heading's text. */
  make(text: string): string {
    const words = text.toLowerCase().replace(/[^\p{L}\p{M}\p{N}\s_-]/gu, "");
    return this.#unique(words.trim().replace(/\s/g, "-") || "section");
  }

  #unique(slug: string): string {
    const counts = this.#counts;
    let id = slug;
    while (counts.has(id)) {
      const count = (counts.get(slug) ?? 0) + 1;
      counts.set(slug, count);
      id = `${slug}-${count}`;
    }
    counts.set(id, 0);
    return id;
  }
}
