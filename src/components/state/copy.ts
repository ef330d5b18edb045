import type { ToolipsError } from "../../base/error.ts";
import { limits } from "../../base/limits.ts";
import type { Cell } from "./cell.ts";
import { describeNonJson, isScalar, notJson, type Path, TOO_DEEP, writePath } from "./json-rules.ts";
import { labelOf, type Tree } from "./tree.ts";
import { cellOf, define, isPlain, type Values } from "./values.ts";

/** Makes the cell of a copied object or array. */
type Track = (target: object, tree: Tree) => Cell;

/** Copies values into a tree. What is in that tree already keeps its identity. */
export class Copy {
  /** About how many characters the copies take as JSON. */
  size = 0;
  readonly #track: Track;
  readonly #tree: Tree;
  readonly #holder: Cell | undefined;
  readonly #path: Path = [];
  readonly #copies: Map<object, object> | undefined;

  constructor(track: Track, tree: Tree, holder: Cell | undefined, isSaved: boolean) {
    this.#track = track;
    this.#tree = tree;
    this.#holder = holder;
    this.#copies = isSaved ? new Map() : undefined;
  }

  /** The copy of what is put under a key or an index. */
  ofKey(key: string | number, value: unknown): unknown {
    if (this.#path.push(key) > limits.depth && !this.#copies) throw this.#refusal(TOO_DEEP);
    this.size += typeof key === "string" ? key.length + 4 : 1;
    // An object's key that is undefined reads the same when it is absent.
    const copy = value === undefined && typeof key === "string" ? value : this.of(value);
    this.#path.pop();
    return copy;
  }

  of(value: unknown): unknown {
    // An escape or a wide character makes text longer, up to six times.
    this.size += typeof value === "string" ? value.length * 6 + 2 : 24;
    if (isScalar(value)) return value;
    if (typeof value !== "object" || value === null || !isPlain(value))
      throw this.#refusal(describeNonJson(value));
    const cell = cellOf(value);
    if (cell?.tree === this.#tree && this.#holder) {
      if (this.#holds(cell, new Set())) throw this.#refusal("a cycle");
      return value;
    }
    return this.#copies?.get(value) ?? this.#ofObject(value, cell);
  }

  #ofObject(value: object, cell: Cell | undefined): object {
    const source = (cell?.target ?? value) as Values;
    let copy: Values | unknown[];
    if (Array.isArray(source)) copy = Array.from(source, (item, at) => this.ofKey(at, item));
    else {
      copy = { ...source };
      for (const key of Object.keys(copy)) define(copy, key, this.ofKey(key, copy[key]));
    }
    const made = this.#track(copy, this.#tree);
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
    const path = writePath(this.#path).replace(/^\./, "") || "the value";
    const otherCure = this.#tree.kind === "state" ? ", or keep it in self.local" : "";
    return notJson(`In ${labelOf(this.#tree)}, ${path}`, fault, otherCure);
  }
}
