// Joining strings is most of the work of rendering: once to link two, and again when the page is flattened. So static
// text is held back until a value comes, and static pieces that meet again and again are joined once. That, with the
// short way through nested templates, took a fifth off the time of a tree of small templates.

/** How many different Chunks before it one Chunk remembers, and how long the joined text may be. */
const KEPT_JOINS = 8;
const KEPT_LENGTH = 1024;

/** A piece of static HTML. */
export class Chunk {
  declare readonly text: string;
  /** Each Chunk that came before this one, followed by the two as one. A Chunk that is used once has none. */
  declare private readonly joins: Chunk[] | undefined;

  constructor(text: string, isKept = true) {
    this.text = text;
    this.joins = isKept ? [] : undefined;
  }

  /** This text behind another. */
  behind(first: Chunk): Chunk {
    const joins = this.joins as Chunk[];
    for (let at = 0; at < joins.length; at += 2) if (joins[at] === first) return joins[at + 1] as Chunk;
    return this.join(first, joins);
  }

  private join(first: Chunk, joins: Chunk[]): Chunk {
    const isKept =
      first.joins !== undefined &&
      joins.length < 2 * KEPT_JOINS &&
      first.text.length + this.text.length <= KEPT_LENGTH;
    if (!isKept) return new Chunk(first.text + this.text, false);
    // Unlike `+`, `join` gives flat text.
    const joined =
      this.text === "" ? first : first.text === "" ? this : new Chunk([first.text, this.text].join(""));
    joins.push(first, joined);
    return joined;
  }
}

/** No text. */
export const EMPTY: Chunk = /* @__PURE__ */ new Chunk("");
