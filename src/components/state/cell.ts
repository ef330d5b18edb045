// Tracked objects and arrays. Each is a Proxy, whose handler is its Cell. What is put into state is copied, so a
// cell's target is reached only through the cell, and holds the proxies of what is inside it.
import { describe, ToolipsError } from "../../base/error.ts";
import { Copy } from "./copy.ts";
import { KEY_LIST } from "./keys-read.ts";
import { listMethods } from "./list-methods.ts";
import { catchUp, followOriginal, originals } from "./originals.ts";
import { now, Source } from "./readers.ts";
import { labelOf, type Splice, type Tree } from "./tree.ts";
import { ABSENT, CELL, cellOf, define, type Values } from "./values.ts";
import { countWrite } from "./write-counts.ts";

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
    const old = this.peek(key);
    this.attempt(() => this.write(key, value));
    if (!old || old === ABSENT) followOriginal(this, key, value, this.peek(key));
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
    if (originals.size > 0) catchUp(this, key === KEY_LIST ? undefined : key);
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
    const copy = copyInto(this.tree);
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
    const copy = copyInto(tree, this);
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
      const copy = copyInto(this.tree, this);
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
      const why = `An array in ${labelOf(this.tree)} cannot have the key ${describe(key)}, which JSON would drop or fill up to. Use an object for such keys.`;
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

const track = (target: object, tree: Tree): Cell =>
  new (Array.isArray(target) ? ListCell : Cell)(target, tree);

/** A Copy into a tree. `holder` is the cell that it goes into. What `isSaved` may be of any depth, and keeps its aliases. */
export function copyInto(tree: Tree, holder?: Cell, isSaved = false): Copy {
  return new Copy(track, tree, holder, isSaved);
}
