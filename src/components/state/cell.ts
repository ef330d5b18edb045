// Tracked objects and arrays. Each is a Proxy, whose handler is its Cell. What is put into state is copied, so a
// cell's target is reached only through the cell, and holds the proxies of what is inside it.
import { describe, ToolipsError } from "../../base/error.ts";
import { limits } from "../../base/limits.ts";
import { KEY_LIST } from "./keys-read.ts";
import { listMethods } from "./list-methods.ts";
import { now, Source } from "./readers.ts";
import { countWrite } from "./write-counts.ts";

const CELL: unique symbol = Symbol.for("toolips.cell");

/** The value of a key that an object lacks. */
export const ABSENT: unique symbol = Symbol("absent");

type Values = Record<string, unknown>;

/** A change to an array: at `start`, `removed` gave way to `added`. */
export interface Splice {
  readonly start: number;
  readonly removed: readonly unknown[];
  readonly added: readonly unknown[];
}

/** A change to an object: `key` had the value `old`. If that was deleted, `order` has the keys as they were. */
export interface KeyWrite {
  readonly key: string;
  readonly old: unknown;
  readonly order: readonly string[] | undefined;
  /** Whether its new value is an object that this write has brought into the state. */
  readonly isNew: boolean;
}

/** A live page, which saves its views' state and can undo a callback's writes. */
export interface Keeper {
  /** False while the code that is running belongs to a callback that has timed out. */
  readonly takesWrites: boolean;
  /** A cell of saved state has changed, by a write or an undo. */
  changed(cell: Cell, change: string | Splice): void;
  /** Throws if the saved state is too large, now that about `size` characters were added. */
  checkSize(tree: Tree, size: number): void;
  /** Whether a cell's size is counted already. */
  counts(cell: Cell): boolean;
  /** The app has made a change, or has written what was there. */
  wrote(cell: Cell, change: KeyWrite | Splice): void;
  /** Throws the error of a write that was not made, or logs it where nothing could catch it. */
  refuse(error: unknown): void;
}

/** What the cells of one `self.state`, `self.local` or `sharedState` have in common. */
export interface Tree {
  readonly kind: "state" | "local" | "shared";
  /** The name of the view that has it. */
  view: string | undefined;
  readonly keeper: Keeper | undefined;
}

/** How errors name some state. */
export function labelOf({ kind, view }: Tree): string {
  return kind === "shared"
    ? "shared state"
    : `the ${kind === "local" ? "local " : ""}state of the view ${view}`;
}

/** The cell of a tracked value. */
export function cellOf(value: unknown): Cell | undefined {
  return typeof value === "object" && value !== null ? (value as { [CELL]?: Cell })[CELL] : undefined;
}

/** Sets a key, even `__proto__`. */
export function define(target: object, key: string, value: unknown): void {
  if (key !== "__proto__") (target as Values)[key] = value;
  else Reflect.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
}

export function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return Array.isArray(value) || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** A tracked object. */
export class Cell extends Source implements ProxyHandler<Values> {
  readonly target: Values;
  readonly proxy: Values;
  readonly tree: Tree;
  /** Its place in the page's record, if it has one. */
  number = -1;

  constructor(target: object, tree: Tree) {
    super();
    this.target = target as Values;
    this.proxy = new Proxy(this.target, this);
    this.tree = tree;
  }

  get(target: Values, key: string | symbol): unknown {
    if (typeof key === "symbol") return key === CELL ? this : (target as Record<symbol, unknown>)[key];
    this.read(key);
    return target[key];
  }

  has(target: Values, key: string | symbol): boolean {
    if (typeof key === "string") this.read(key);
    return key in target;
  }

  ownKeys(target: Values): (string | symbol)[] {
    this.read(KEY_LIST);
    return Reflect.ownKeys(target);
  }

  getOwnPropertyDescriptor(target: Values, key: string | symbol): PropertyDescriptor | undefined {
    this.read(KEY_LIST);
    return Reflect.getOwnPropertyDescriptor(target, key);
  }

  set(_: Values, key: string | symbol, value: unknown): boolean {
    if (typeof key === "symbol") return false;
    this.attempt(() => this.write(key, value));
    return true;
  }

  defineProperty(target: Values, key: string | symbol, descriptor: PropertyDescriptor): boolean {
    return (
      "value" in descriptor && descriptor.configurable !== false && this.set(target, key, descriptor.value)
    );
  }

  deleteProperty(target: Values, key: string | symbol): boolean {
    return this.set(target, key, ABSENT);
  }

  preventExtensions(): never {
    throw new ToolipsError(
      "BAD_ARGUMENT",
      `Nothing in ${labelOf(this.tree)} can be frozen. Freeze a snapshot(…) of it.`,
    );
  }

  /** Notes a read of a key, or with `undefined`, of everything. */
  read(key: string | undefined): void {
    const { reader, rendering } = now;
    if (reader !== undefined) this.noteRead(reader, key);
    if (this.tree.kind === "shared") rendering?.needPage();
  }

  /** The value of a key, with no read noted. */
  peek(key: string): unknown {
    return Object.hasOwn(this.target, key) ? this.target[key] : ABSENT;
  }

  /** Sets or deletes a key, with no checks. */
  put(key: string, value: unknown): void {
    const changesKeys = value === ABSENT || !Object.hasOwn(this.target, key);
    if (value === ABSENT) delete this.target[key];
    else define(this.target, key, value);
    if (this.tree.kind === "state") this.tree.keeper?.changed(this, key);
    this.tell((read) => read === key || (changesKeys && read === KEY_LIST));
  }

  /** Gives a key its initial value. This is no write: a render may do it, and nothing undoes it. */
  fill(key: string, initial: unknown): void {
    const copy = new Copy(this.tree);
    define(this.target, key, this.tree.kind === "local" ? initial : copy.ofKey(key, initial));
    if (this.tree.kind === "state") this.tree.keeper?.changed(this, key);
    this.confirm(copy, () => this.put(key, ABSENT));
  }

  /** Makes one of the app's writes. */
  protected write(key: string, given: unknown): void {
    const { tree } = this;
    const old = this.peek(key);
    countWrite(this, key);
    if (Object.is(old, given))
      return void tree.keeper?.wrote(this, { key, old, order: undefined, isNew: false });
    const copy = new Copy(tree, this);
    const value = given === ABSENT || tree.kind === "local" ? given : copy.ofKey(key, given);
    const order = value === ABSENT && tree.keeper ? Object.keys(this.target) : undefined;
    this.put(key, value);
    this.confirm(copy, () => this.put(key, old));
    tree.keeper?.wrote(this, { key, old, order, isNew: value !== given });
  }

  /** Takes a write back if it has made the state too large. */
  protected confirm({ size }: Copy, undo: () => void): void {
    try {
      if (this.tree.kind === "state" && size > 0) this.tree.keeper?.checkSize(this.tree, size);
    } catch (error) {
      undo();
      throw error;
    }
  }

  protected attempt<T>(write: () => T): T | undefined {
    const { keeper } = this.tree;
    if (now.rendering !== undefined) {
      throw new ToolipsError(
        "WRITE_IN_RENDER",
        `The view ${now.rendering.name} changed ${labelOf(this.tree)} while it rendered. Change state in a callback or in self.onMount, and sort a copy, as with toSorted.`,
      );
    }
    if (keeper?.takesWrites === false) return undefined;
    try {
      return write();
    } catch (error) {
      if (keeper === undefined || !(error instanceof ToolipsError)) throw error;
      return void keeper.refuse(error);
    }
  }
}

const INDEX = /^(0|[1-9]\d{0,8})$/;
/** How far past its end an array may be written. `unshift` does so, when it is called as a plain function. */
const LONGEST_GAP = 100_000;

/** A tracked array. Each of its changes is one splice. */
export class ListCell extends Cell {
  get items(): unknown[] {
    return this.target as unknown as unknown[];
  }

  override get(target: Values, key: string | symbol): unknown {
    return METHODS.get(key) ?? super.get(target, key);
  }

  /** Replaces some items, with no checks. */
  replace(start: number, count: number, added: readonly unknown[]): Splice {
    const { items } = this;
    const removed = items.slice(start, start + count);
    const resized = removed.length !== added.length;
    const after = resized ? items.splice(start).slice(removed.length) : [];
    for (let index = 0; index < added.length; index++) items[start + index] = added[index];
    for (const item of after) items.push(item);
    const splice = { start, removed, added };
    if (this.tree.kind === "state") this.tree.keeper?.changed(this, splice);
    const end = resized ? Number.POSITIVE_INFINITY : start + added.length;
    this.tell((key) =>
      key === "length" || key === KEY_LIST ? resized : Number(key) >= start && Number(key) < end,
    );
    return splice;
  }

  /** Makes one of the app's changes, and gives the items that it removed. */
  splice(start: number, count: number, given: readonly unknown[], areOwn = false): readonly unknown[] {
    const change = (): readonly unknown[] => {
      const removed = this.items.slice(start, start + count);
      if (removed.length === given.length && removed.every((item, at) => Object.is(item, given[at]))) {
        if (removed.length === 1) this.tree.keeper?.wrote(this, { start, removed, added: removed });
        return removed;
      }
      const copy = new Copy(this.tree, this);
      const added = areOwn ? given : given.map((item, at) => copy.ofKey(start + at, item));
      const splice = this.replace(start, count, added);
      this.confirm(copy, () => this.replace(start, added.length, removed));
      this.tree.keeper?.wrote(this, splice);
      return removed;
    };
    return this.attempt(change) ?? [];
  }

  protected override write(key: string, value: unknown): void {
    const { length } = this.items;
    const at = key === "length" ? value : INDEX.test(key) ? Number(key) : undefined;
    if (typeof at !== "number" || !Number.isInteger(at) || at < 0 || at > length + LONGEST_GAP) {
      const why = `An array in ${labelOf(this.tree)} cannot have the key ${describe(key)}, which JSON would drop or fill up to.`;
      throw new ToolipsError("NOT_JSON", why);
    }
    // As in JSON, a gap holds nulls.
    const gap = new Array<unknown>(Math.max(0, at - length)).fill(null);
    if (key === "length") this.splice(Math.min(at, length), length, gap);
    else if (value !== ABSENT) this.splice(Math.min(at, length), 1, [...gap, value]);
    else if (at < length) this.splice(at, 1, [null]);
  }
}

const METHODS = /* @__PURE__ */ listMethods((value) => {
  const cell = cellOf(value);
  return cell instanceof ListCell ? cell : undefined;
});

/** Copies values into a tree. What is in that tree already keeps its identity. */
export class Copy {
  /** About how many characters the copies take as JSON. */
  size = 0;
  readonly #tree: Tree;
  readonly #holder: Cell | undefined;
  readonly #path: (string | number)[] = [];
  readonly #copies: Map<object, object> | undefined;

  /** `holder` is the cell that they go into. What `isSaved` may be of any depth, and keeps its aliases. */
  constructor(tree: Tree, holder?: Cell, isSaved = false) {
    this.#tree = tree;
    this.#holder = holder;
    this.#copies = isSaved ? new Map() : undefined;
  }

  /** The copy of what is put under a key or an index. */
  ofKey(key: string | number, value: unknown): unknown {
    if (this.#path.push(key) > limits.depth && !this.#copies)
      throw this.#refusal("a cycle, or deeper than limits.depth");
    this.size += typeof key === "string" ? key.length + 4 : 1;
    // An object's key that is undefined reads the same when it is absent.
    const copy = value === undefined && typeof key === "string" ? value : this.of(value);
    this.#path.pop();
    return copy;
  }

  of(value: unknown): unknown {
    // An escape or a wide character makes text longer, up to six times.
    this.size += typeof value === "string" ? value.length * 6 + 2 : 24;
    if (value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value))
      return value;
    if (typeof value !== "object" || !isPlain(value)) {
      throw this.#refusal(typeof value === "bigint" ? "a bigint" : describe(value));
    }
    const cell = cellOf(value);
    if (cell?.tree === this.#tree && this.#holder) {
      if (this.#holds(cell, new Set())) throw this.#refusal("a cycle");
      return value;
    }
    return this.#copies?.get(value) ?? this.#ofObject(value, cell);
  }

  #ofObject(value: object, cell: Cell | undefined): object {
    const source = (cell?.target ?? value) as Values;
    let made: Cell;
    if (Array.isArray(source))
      made = new ListCell(
        Array.from(source, (item, at) => this.ofKey(at, item)),
        this.#tree,
      );
    else {
      const copy = { ...source };
      for (const key of Object.keys(copy)) define(copy, key, this.ofKey(key, copy[key]));
      made = new Cell(copy, this.#tree);
    }
    this.#copies?.set(value, made.proxy);
    return made.proxy;
  }

  /** Whether the holder is a cell or is inside it. It also counts the cell's size, as it may have been outside the state. */
  #holds(cell: Cell, seen: Set<Cell>): boolean {
    if (cell === this.#holder) return true;
    const isCounted = this.#tree.keeper?.counts(cell);
    for (const value of Object.values(cell.target)) {
      const inner = cellOf(value);
      this.size += isCounted ? 0 : typeof value === "string" ? value.length * 6 + 24 : 48;
      if (inner && seen.size < seen.add(inner).size && this.#holds(inner, seen)) return true;
    }
    return false;
  }

  #refusal(fault: string): ToolipsError {
    const steps = this.#path
      .slice(0, 12)
      .map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`));
    const other = this.#tree.kind === "state" ? ", or keep it in self.local" : "";
    return new ToolipsError(
      "NOT_JSON",
      `In ${labelOf(this.#tree)}, ${steps.join("").replace(/^\./, "") || "the value"} is ${fault}, which is not JSON. Use strings, finite numbers, booleans, null, arrays and plain objects${other}.`,
    );
  }
}
