import { KEY_ATTRIBUTE, OPAQUE_TAGS } from "../../components/html/facts.ts";
import type { MirrorNode } from "./node.ts";
import { attributeIn, mayRepeatKeys, namesIn, split, tagIn } from "./scan.ts";
import { isViewKey } from "./view-keys.ts";

/** Is told of a name or key that two elements share. */
export interface TwinListener {
  onTwin(what: "name" | "key", value: string): void;
}

/** Finds a page's elements by name, without splitting more of the mirror than the way to each. */
export class Names {
  /** The characters of all the HTML that has come and gone. */
  scanned = 0;
  /** Is told of each name that leaves the page. */
  onLeave: ((name: string) => void) | undefined;
  /** For each name, its element or an ancestor of it. */
  readonly #holders = new Map<string, MirrorNode>();
  /** For each name that several elements share, how many there are beyond the first. */
  #twins: Map<string, number> | undefined;
  readonly #root: MirrorNode;
  readonly #listener: TwinListener;

  constructor(root: MirrorNode, listener: TwinListener) {
    this.#root = root;
    this.#listener = listener;
  }

  get size(): number {
    return this.#holders.size;
  }

  all(): Iterable<string> {
    return this.#holders.keys();
  }

  has(name: string): boolean {
    return this.#holders.has(name);
  }

  isShared(name: string): boolean {
    return this.#twins?.has(name) === true;
  }

  /** False if the element of that name is sure not to be `node` or inside it. */
  mayBeIn(name: string, node: MirrorNode): boolean {
    const holder = this.isShared(name) ? this.#root : this.#holders.get(name);
    if (holder === undefined) return false;
    return node.contains(holder) || (holder.contains(node) && node.contains(this.find(name)));
  }

  /** The first element of that name. */
  find(name: string): MirrorNode | undefined {
    let holder = this.isShared(name) ? this.#root : this.#holders.get(name);
    while (holder !== undefined && holder.name !== name) {
      // Every name moves down a level, so that the next search starts nearer. The first element wins.
      for (const child of holder.children.toReversed()) {
        for (const inside of namesIn(child.html)) {
          if (inside === name || this.#holders.get(inside) === holder) this.#holders.set(inside, child);
        }
      }
      const lower = this.#holders.get(name);
      holder = lower === holder ? undefined : lower;
    }
    return holder;
  }

  /** Notes the names in HTML that is now at or inside `holder`. */
  learn(html: string, holder: MirrorNode): void {
    this.scanned += html.length;
    for (const name of namesIn(html)) {
      if (this.#holders.has(name)) {
        this.#twins ??= new Map();
        this.#twins.set(name, (this.#twins.get(name) ?? 0) + 1);
        this.#listener.onTwin("name", name);
      } else this.#holders.set(name, holder);
    }
    if (mayRepeatKeys(html)) this.#checkKeys(html);
  }

  /** Notes that an element has moved, with the names in it. */
  relocate(node: MirrorNode): void {
    for (const name of namesIn(node.html)) if (this.#holders.has(name)) this.#holders.set(name, node);
  }

  /** Drops the names in HTML that has left the page. */
  forget(html: string): void {
    this.scanned += html.length;
    for (const name of namesIn(html)) {
      const others = this.#twins?.get(name) ?? 0;
      if (others === 0) this.onLeave?.(name);
      if (others === 0) this.#holders.delete(name);
      else this.#holders.set(name, this.#root);
      if (others > 1) this.#twins?.set(name, others - 1);
      else this.#twins?.delete(name);
    }
  }

  /** Warns if an element that was added has a sibling's key. Long lists are passed over, to keep adding quick. */
  checkSiblings(added: MirrorNode, siblings: readonly MirrorNode[]): void {
    const key = siblings.length <= 500 ? added.attribute(KEY_ATTRIBUTE) : undefined;
    if (key === undefined) return;
    const [written] = / data-toolips-k="[^"]*"/.exec(added.open) as RegExpExecArray;
    if (siblings.some((other) => other !== added && other.open.includes(written)))
      this.#listener.onTwin("key", key);
  }

  /** Keys need to differ only among siblings, so a repeat calls for this closer look. */
  #checkKeys(html: string): void {
    const seen = new Set<string>();
    for (const { open, content } of split(html).pieces) {
      const key = attributeIn(open, KEY_ATTRIBUTE);
      if (key !== undefined && seen.size === seen.add(key).size && !isViewKey(key))
        this.#listener.onTwin("key", key);
      if (!OPAQUE_TAGS.has(tagIn(open)) && content.includes(KEY_ATTRIBUTE)) this.#checkKeys(content);
    }
  }
}
