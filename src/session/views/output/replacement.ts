// Puts nodes that were laid out anew in the place of old ones.
import { comparesWhole, Diff, itemsOf } from "../../mirror/diff.ts";
import type { Mirror } from "../../mirror/mirror.ts";
import type { MirrorNode, Part } from "../../mirror/node.ts";
import { ensureParts, partsOf } from "../../mirror/parts.ts";
import type { Edit } from "../../protocol.ts";
import { Change, sourcesOf } from "./change.ts";
import type { Layout } from "./layout.ts";

/** Gives an element other parts. Make one before those are laid out, since they take nodes from the old. */
export class Replacement {
  readonly #change: Change;
  readonly #host: MirrorNode;
  readonly #whole: string | undefined;

  constructor(mirror: Mirror, layout: Layout, host: MirrorNode) {
    ensureParts(host, layout.transaction);
    this.#change = new Change(mirror, layout, host);
    this.#host = host;
    this.#whole = comparesWhole(host.open) ? host.content : undefined;
    // Its parts may be regrouped on the way.
    this.#change.assign(host, {});
    this.#change.loosen(partsOf(host), host);
  }

  /** Puts the parts in, and gives the edits. The names of the new elements are left to `learnNames`. */
  finish(parts: readonly Part[]): Edit[] {
    const [change, host] = [this.#change, this.#host];
    const piece = (content: string) => ({ lead: "", open: host.open, content });
    let edits: Edit[];
    if (this.#whole === undefined) edits = change.replace(host, parts);
    else {
      change.fill(host, parts);
      edits = new Diff(piece(this.#whole), piece(host.content)).edits;
    }
    change.finish();
    return edits;
  }
}

/**
 * Puts an element that was just laid out in another's place among the children, and gives the parent's edits. It
 * costs nothing for each sibling. The caller changes the parts, and has the old element restored on a rollback.
 */
export function swap(mirror: Mirror, layout: Layout, old: MirrorNode, next: MirrorNode): Edit[] {
  const { index, lead, region } = old;
  const parent = old.parent as MirrorNode;
  const siblings = parent.children;
  const change = new Change(mirror, layout, old);
  siblings[index] = Object.assign(next, { parent, lead, region, lastIndex: index });
  change.take(parent, [old]);
  layout.transaction.onRollback(() => {
    siblings[index] = Object.assign(old, { parent });
  });
  const isKept = sourcesOf([old], [next])[0] === 0;
  const inner = isKept ? change.diffElement(old, next) : [];
  change.finish();
  if (!isKept) return [["list", index, 1, itemsOf([-1], [next], index)]];
  return inner.length > 0 ? [["in", index, inner]] : [];
}
