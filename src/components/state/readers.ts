// Who has read what. Tracking is by object, with the keys beside it, since a record for each key would cost a
// long list several times its data.
import { ALL_KEYS, type KeysRead, NO_KEYS } from "./keys-read.ts";

/** Something that follows the state that it read. */
export interface Reader {
  /** What it follows. Most readers follow one object, and need no list. */
  sources: Source | Source[] | undefined;
  /** Something that it read has changed. */
  outdate(source: Source): void;
}

/** The view whose render is running. */
export interface Rendering {
  readonly name: string;
  /** The source of each function of initial values that this run was the first to call. */
  initializers?: string[];
  /** The loads and tasks that this run has named. */
  works?: Set<string>;
  /** It has done what works only on a live page, such as reading state that other pages share, or loading. */
  needPage(loads?: boolean): void;
}

/** Renders are synchronous, so there is one at a time. */
export const now: { reader: Reader | undefined; rendering: Rendering | undefined } = {
  reader: undefined,
  rendering: undefined,
};

/** What a reader followed: each source, followed by its keys. */
export type Reads = readonly (Source | KeysRead)[];

/** An object's readers. Most have one or two: a row, and the list that read its key. */
export class Source {
  #first: Reader | undefined;
  #firstKeys = NO_KEYS;
  #second: Reader | undefined;
  #secondKeys = NO_KEYS;
  #others: Map<Reader, KeysRead> | undefined;

  get readers(): number {
    return Number(this.#first !== undefined) + Number(this.#second !== undefined) + (this.#others?.size ?? 0);
  }

  /** Notes that a reader has read a key, or with `undefined`, everything. */
  noteRead(reader: Reader, key: string | undefined): void {
    if (reader === this.#first) this.#firstKeys = key === undefined ? ALL_KEYS : this.#firstKeys.with(key);
    else if (reader === this.#second)
      this.#secondKeys = key === undefined ? ALL_KEYS : this.#secondKeys.with(key);
    else this.follow(reader, key === undefined ? ALL_KEYS : NO_KEYS.with(key));
  }

  follow(reader: Reader, keys: KeysRead): void {
    const known = this.#others?.get(reader);
    if (known !== undefined) this.#others?.set(reader, known.union(keys));
    else if (reader === this.#first) this.#firstKeys = this.#firstKeys.union(keys);
    else if (reader === this.#second) this.#secondKeys = this.#secondKeys.union(keys);
    else {
      this.#add(reader, keys);
      const { sources } = reader;
      if (Array.isArray(sources)) sources.push(this);
      else reader.sources = sources === undefined ? this : [sources, this];
    }
  }

  /** Drops a reader, and gives the keys that it had read. */
  drop(reader: Reader): KeysRead {
    if (reader === this.#first) {
      this.#first = undefined;
      return this.#firstKeys;
    }
    if (reader === this.#second) {
      this.#second = undefined;
      return this.#secondKeys;
    }
    const keys = this.#others?.get(reader) ?? NO_KEYS;
    this.#others?.delete(reader);
    return keys;
  }

  /** Tells each reader that has read one of the keys that changed. */
  protected tell(changed: (key: string) => boolean): void {
    if (this.#first && this.#firstKeys.some(changed)) this.#first.outdate(this);
    if (this.#second && this.#secondKeys.some(changed)) this.#second.outdate(this);
    for (const [reader, keys] of this.#others ?? []) if (keys.some(changed)) reader.outdate(this);
  }

  #add(reader: Reader, keys: KeysRead): void {
    if (this.#first === undefined) {
      this.#first = reader;
      this.#firstKeys = keys;
    } else if (this.#second === undefined) {
      this.#second = reader;
      this.#secondKeys = keys;
    } else {
      this.#others ??= new Map();
      this.#others.set(reader, keys);
    }
  }
}

const NOTHING: Reads = [];

/** Stops a reader from following anything, and gives what it followed. */
export function forgetReads(reader: Reader): Reads {
  const { sources } = reader;
  reader.sources = undefined;
  if (sources === undefined) return NOTHING;
  if (!Array.isArray(sources)) return [sources, sources.drop(reader)];
  const reads = new Array<Source | KeysRead>(sources.length * 2);
  for (let index = 0; index < sources.length; index++) {
    const source = sources[index] as Source;
    reads[index * 2] = source;
    reads[index * 2 + 1] = source.drop(reader);
  }
  return reads;
}

/** Has a reader follow again what it once did, beside what it follows now. */
export function restoreReads(reader: Reader, reads: Reads): void {
  for (let at = 0; at < reads.length; at += 2)
    (reads[at] as Source).follow(reader, reads[at + 1] as KeysRead);
}

/** Runs code as part of a view's render: `reader` follows what it reads, and it may write no state. */
export function whileRendering<T>(
  rendering: Rendering | undefined,
  reader: Reader | undefined,
  run: () => T,
): T {
  const { reader: outerReader, rendering: outer } = now;
  now.reader = reader;
  now.rendering = rendering;
  try {
    return run();
  } finally {
    now.reader = outerReader;
    now.rendering = outer;
  }
}
