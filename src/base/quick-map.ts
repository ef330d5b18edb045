interface Entry<T> {
  readonly key: string;
  readonly value: T;
}

/**
 * A Map of names that are looked up for each element. A Map's own look-up took a tenth of the time of a page in JSX,
 * so each name is first sought at a place that its length and three of its characters give.
 */
export class QuickMap<T> {
  readonly #all = new Map<string, Entry<T>>();
  readonly #places: number;
  #recent: (Entry<T> | undefined)[] | undefined;

  /** `places` is a power of two. */
  constructor(places: number) {
    this.#places = places;
  }

  get size(): number {
    return this.#all.size;
  }

  get(key: string): T | undefined {
    const last = key.length - 1;
    const sum =
      last < 0 ? 0 : last * 29 + key.charCodeAt(0) * 7 + key.charCodeAt(last >> 1) * 3 + key.charCodeAt(last);
    const place = sum & (this.#places - 1);
    const entry = this.#recent?.[place];
    return entry !== undefined && entry.key === key ? entry.value : this.#find(key, place);
  }

  /** Adds a key that is not there yet. */
  add(key: string, value: T): void {
    this.#all.set(key, { key, value });
  }

  clear(): void {
    this.#all.clear();
    this.#recent = undefined;
  }

  #find(key: string, place: number): T | undefined {
    const entry = this.#all.get(key);
    if (entry === undefined) return undefined;
    this.#recent ??= new Array(this.#places).fill(undefined);
    this.#recent[place] = entry;
    return entry.value;
  }
}
