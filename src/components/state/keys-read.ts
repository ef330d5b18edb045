// Which keys of one object a view has read. The rows of a list all read the same keys in the same order, so the
// sets are shared: each remembers what it becomes with one key more.

/** A view that reads more keys of one object than this follows all of the object. */
const MOST_KEYS = 32;
/** Bounds what is remembered for the whole process, since keys can be data. */
const MOST_STEPS = 20_000;

let steps = 0;

/** Stands for the list of an object's keys. */
export const KEY_LIST = "\0keys";

/** A set of keys that never changes. */
export class KeysRead {
  readonly #keys: readonly string[];
  readonly #next = new Map<string, KeysRead>();
  /** The step that was taken last. The next row takes it too, and saves a look-up of 8 ns. */
  #lastKey: string | undefined;
  #lastNext: KeysRead = this;

  constructor(keys: readonly string[]) {
    this.#keys = keys;
  }

  with(key: string): KeysRead {
    if (key !== this.#lastKey) {
      this.#lastNext = this.#next.get(key) ?? this.#add(key);
      this.#lastKey = key;
    }
    return this.#lastNext;
  }

  union(other: KeysRead): KeysRead {
    return other === ALL_KEYS ? other : other.#keys.reduce<KeysRead>((all, key) => all.with(key), this);
  }

  some(test: (key: string) => boolean): boolean {
    return this === ALL_KEYS || this.#keys.some(test);
  }

  #add(key: string): KeysRead {
    if (this === ALL_KEYS) return this;
    let next: KeysRead = this;
    if (!this.#keys.includes(key))
      next = this.#keys.length < MOST_KEYS ? new KeysRead([...this.#keys, key]) : ALL_KEYS;
    if (++steps > MOST_STEPS) {
      steps = 0;
      NO_KEYS.#next.clear();
      NO_KEYS.#lastKey = undefined;
    }
    this.#next.set(key, next);
    return next;
  }
}

export const NO_KEYS: KeysRead = /* @__PURE__ */ new KeysRead([]);
export const ALL_KEYS: KeysRead = /* @__PURE__ */ new KeysRead([]);
