// What a page holds, in bytes. It is an estimate, whose constants `npm run bench heap` compares with the real heap.
import type { PageDocument } from "../document/page-document.ts";
import { PARSED } from "../json.ts";
import { MirrorNode } from "../mirror/node.ts";
import { measure, NODE_BYTES } from "../mirror/size.ts";

/** A page with nothing on it, with its socket. */
const PAGE_BYTES = 4300;
const VIEW_BYTES = 500;
/** How many times its JSON the state of views takes, with what tracks it. */
const TRACKED = 3;

/** The parts of a page that hold memory. Each keeps a count that costs nothing to read. */
export interface Weighed {
  readonly closed: boolean;
  readonly document: PageDocument;
  readonly state: { readonly bytes: number } | undefined;
  readonly views:
    | {
        readonly instances: { readonly size: number };
        readonly savedIfAny: { readonly size: number } | undefined;
      }
    | undefined;
  readonly outbox: {
    readonly size: number;
    readonly socket: { readonly bufferedAmount: number } | undefined;
  };
  readonly waitingBytes: number;
  readonly queue: { readonly bytes: number };
}

/**
 * A page's weight. Only the mirror has to be walked, and that is done once it may have changed by an eighth. So
 * the walks cost a fixed share of the work that made them due, however large the page is.
 */
export class Weight {
  bytes = 0;
  #mirror = 0;
  /** The mirror's `churn` at the last walk. */
  #churn = 0;
  /** The elements that have been split off since then. */
  #split = 0;
  #madeBeforeTurn = 0;

  beginTurn(): void {
    this.#madeBeforeTurn = MirrorNode.made;
  }

  /** While a callback awaits, other pages' elements count too, which only brings the next walk forward. */
  endTurn(): void {
    this.#split += MirrorNode.made - this.#madeBeforeTurn;
  }

  /** Weighs the page again, and gives the bytes that it has gained. */
  update(page: Weighed): number {
    const before = this.bytes;
    this.bytes =
      page.closed || !page.document.rendered
        ? 0
        : PAGE_BYTES + this.#document(page.document) + heldBeside(page);
    return this.bytes - before;
  }

  #document(document: PageDocument): number {
    const { mirror, overlay } = document;
    const { churn } = mirror;
    const change = churn - this.#churn + this.#split * NODE_BYTES;
    if (this.#mirror === 0 || change * 8 > this.#mirror + PAGE_BYTES) {
      this.#mirror = measure(mirror);
      this.#churn = churn;
      this.#split = 0;
    }
    return this.#mirror + (overlay?.bytes ?? 0);
  }
}

function heldBeside({ state, views, outbox, waitingBytes, queue }: Weighed): number {
  const ofViews = views ? views.instances.size * VIEW_BYTES + (views.savedIfAny?.size ?? 0) * TRACKED : 0;
  // A patch may be in wide characters, or wait in the socket too.
  const unsent = Math.max(2 * outbox.size, outbox.socket?.bufferedAmount ?? 0);
  return (state?.bytes ?? 0) + ofViews + unsent + waitingBytes * PARSED + queue.bytes;
}
