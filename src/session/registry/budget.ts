// The one budget in bytes that all the live pages of a process share, and what gives way when it is passed.
import { HttpError } from "../../server/response/http-error.ts";
import type { PageCore } from "../page/page-core.ts";
import { MemoryStore } from "../stores/memory-store.ts";
import { ParentStore } from "../stores/parent-store.ts";
import type { Store } from "../stores/store.ts";
import { giveUp, isAtWork } from "./drain.ts";
import { afterCollections } from "./heap.ts";

/** As shares of the limit: where shedding stops, so that it is not due again at once. */
const TARGET = 0.9;
/** Up to here a page may be revived. Its visitor was here first, and its record may be what fills the budget. */
const REVIVALS = 1.25;
/** Past this, even pages that are in use are given up. */
const LAST_RESORT = 1.5;
/** As shares of the heap after a full collection: where pages are shed, and where no more are let in. */
const [HEAP_TIGHT, HEAP_FULL] = [0.7, 0.8];
/** The characters of unacknowledged patches at which a browser counts as not reading. */
const LAGGING = 128 * 1024;
export const RETRY_AFTER = { "retry-after": 5 };

/** What the budget needs of a Session's registry. */
export interface Tenant {
  readonly limits: { readonly memory: number };
  readonly store: Store;
  readonly pages: ReadonlyMap<string, { readonly core: PageCore }>;
  /** The pages that have no socket, oldest first. */
  readonly neverConnected: ReadonlyMap<PageCore, number>;
  readonly disconnected: ReadonlyMap<PageCore, number>;
  readonly records: { readonly failing: boolean; holds(page: PageCore): boolean };
  warn(message: string): void;
}

class Budget {
  /** The smallest `limits.memory` of the running Sessions. */
  limit = Number.POSITIVE_INFINITY;
  /** How many pages have been given up, and how many refused. */
  shed = 0;
  refused = 0;
  /** What is being passed on for the pages of other processes. */
  inTransit = 0;
  #tenants: Tenant[] = [];
  #stores: MemoryStore[] = [];
  #inPages = 0;
  /** What pages held when the heap itself was last found full. Apps hold more for a page than can be counted. */
  #ceiling = Number.POSITIVE_INFINITY;
  /** After shedding that fell short, the bytes at which it is worth another try. */
  #retryAt = 0;
  #isDue = false;
  #warnedAt = 0;
  #watcher: object | undefined;

  get inStores(): number {
    let bytes = 0;
    for (const store of this.#stores) bytes += store.heldBytes;
    return bytes;
  }

  get held(): number {
    return this.#inPages + this.inStores + this.inTransit;
  }

  /** The bytes past which no new page is let in. */
  get #room(): number {
    return Math.min(this.limit, this.#ceiling);
  }

  get #isFull(): boolean {
    return this.held > this.#room;
  }

  /** Whether a new page may be made whose record would go to this Store. */
  hasRoom(store: Store): boolean {
    return !this.#isFull && !(store instanceof ParentStore && store.isFull);
  }

  join(tenant: Tenant): void {
    this.#setTenants([...this.#tenants, tenant]);
    this.#watcher ??= afterCollections((share) => this.#collected(share));
  }

  leave(tenant: Tenant): void {
    this.#setTenants(this.#tenants.filter((other) => other !== tenant));
  }

  /** Weighs a page again. Shedding runs the app's `onClose`, so it waits until the present step is over. */
  weigh(page: PageCore): void {
    const gained = page.weight.update(page);
    this.#inPages += gained;
    if (gained <= 0 || this.#isDue || this.held <= Math.max(this.#room, this.#retryAt)) return;
    this.#isDue = true;
    queueMicrotask(() => {
      this.#relieve();
      this.#isDue = false;
    });
  }

  /** Counts a page that has just been rendered. Its browser is on its way, so only older pages give way for now. */
  enter(page: PageCore): void {
    this.settle();
    this.#inPages += page.weight.update(page);
  }

  /** Something may have become free to shed. */
  reconsider(): void {
    this.#retryAt = 0;
  }

  /** Sheds if that is due, and may help. */
  settle(): void {
    if (this.held > Math.max(this.#room, this.#retryAt)) this.#relieve();
  }

  /** Makes room for one more page, or throws the 503. */
  admit(store: Store, isRevival: boolean): void {
    this.settle();
    if (isRevival ? this.held <= Math.min(this.limit * REVIVALS, this.#ceiling) : this.hasRoom(store)) return;
    this.refused++;
    const why = "This server has no memory for another live page (limits.memory). Try again shortly.";
    throw new HttpError(503, why, { code: "TOO_MANY_PAGES", headers: RETRY_AFTER });
  }

  /** An acknowledgement frees patches without a word, so the total is exact only after this. */
  weighAll(): void {
    for (const [page] of this.#pages()) this.#inPages += page.weight.update(page);
  }

  #relieve(): void {
    this.weighAll();
    if (this.#isFull) this.#shedTo(this.#room * TARGET);
    if (this.held > this.limit * LAST_RESORT) this.#shedHeaviest();
    this.#retryAt = this.#isFull ? this.held + this.#room / 32 : 0;
  }

  #shedTo(target: number): void {
    const before = this.held;
    for (const step of this.#steps()) {
      if (this.held <= target) break;
      step();
    }
    if (this.held < before) this.#warn();
  }

  /** All that can give way with no one watching, with the least loss first. */
  *#steps(): Generator<() => void> {
    for (const { neverConnected } of this.#tenants)
      for (const page of neverConnected.keys()) if (page.isRevivable) yield () => this.#giveUp(page);
    for (const [page] of this.#pages()) {
      const { outbox, socket } = page;
      if (socket.connected ? outbox.sizeAfterFirst > LAGGING : outbox.size > 0)
        yield () => this.#dropPatches(page);
    }
    for (const { disconnected, records } of this.#tenants) {
      for (const page of disconnected.keys())
        if (page.isRevivable && !isAtWork(page) && records.holds(page)) yield () => this.#giveUp(page);
    }
  }

  /** Open pages may grow with no end. Those that are given up wait in their browsers until there is room. */
  #shedHeaviest(): void {
    // A page that has just been revived is on its way whole, and must not be given up again for that.
    let passing = 0;
    for (const [{ outbox }] of this.#pages()) passing += 2 * (outbox.size - outbox.sizeAfterFirst);
    if (this.held - passing <= this.limit * LAST_RESORT) return;
    const target = this.limit * REVIVALS + passing;
    const pages = [...this.#pages()].filter(([page, { records }]) => {
      // A callback that is running saves when it ends.
      const isSafe = page.queue.idle ? records.holds(page) : page.queue.bytes > LAGGING && !records.failing;
      return page.isRevivable && isSafe && !page.views?.hasTasks;
    });
    for (const [page] of pages.sort(([one], [other]) => other.weight.bytes - one.weight.bytes)) {
      if (this.held <= target) break;
      this.#giveUp(page);
      this.#warn();
    }
  }

  #giveUp(page: PageCore): void {
    this.shed++;
    // A page that no browser has had yet has no event to finish.
    if (page.socket.tab === undefined) return void page.abandon();
    page.queue.dropMessages();
    void giveUp(page);
    this.#inPages += page.weight.update(page);
  }

  /** The browser gets the whole page instead, on its next socket. */
  #dropPatches(page: PageCore): void {
    page.outbox.socket?.terminate();
    page.outbox.restartAt(page.outbox.number);
    this.#inPages += page.weight.update(page);
  }

  /** Gives whether to go on watching the heap. */
  #collected(share: number): boolean {
    this.#ceiling = Number.POSITIVE_INFINITY;
    if (this.#tenants.length === 0) this.#watcher = undefined;
    else if (share > HEAP_TIGHT && Number.isFinite(this.limit)) {
      const { held } = this;
      this.#shedTo(held / 2);
      if (share > HEAP_FULL) this.#ceiling = Math.max(this.held, held / 2);
    }
    return this.#watcher !== undefined;
  }

  *#pages(): Generator<[PageCore, Tenant]> {
    for (const tenant of this.#tenants) for (const { core } of tenant.pages.values()) yield [core, tenant];
  }

  #setTenants(tenants: Tenant[]): void {
    this.#tenants = tenants;
    this.#stores = [...new Set(tenants.map(({ store }) => store))].filter(
      (one) => one instanceof MemoryStore,
    );
    this.limit = Math.min(...tenants.map(({ limits }) => limits.memory));
    this.#retryAt = 0;
    if (tenants.length === 0) this.shed = this.refused = this.#warnedAt = 0;
  }

  #warn(): void {
    if (Date.now() - this.#warnedAt < 60_000) return;
    this.#warnedAt = Date.now();
    this.#tenants[0]?.warn(
      `Memory is short (limits.memory is ${this.limit} bytes), so live pages are being given up, to be revived. If this goes on, give the process a larger heap or add processes.`,
    );
  }
}

export const budget: Budget = new Budget();
