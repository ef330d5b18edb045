import { guarded } from "../../base/promises.ts";
import { Bindable } from "../../components/events/bindable.ts";
import {
  type Binding,
  checkedCallback,
  checkedTime,
  encodeBindings,
  withBindings,
} from "../../components/events/binding.ts";
import { BINDINGS_ATTRIBUTE } from "../../components/html/facts.ts";
import type { Callback } from "../../components/modifier/component-modifier.ts";
import type { Connection } from "../../server/connection.ts";
import type { Mirror } from "../mirror/mirror.ts";
import type { PageRegistry } from "../page-registry.ts";
import { CLOSE_ENDED, CLOSE_RETRY, type PatchOperation } from "../protocol.ts";
import type { JoinOptions, Room } from "../rooms/room.ts";
import type { Membership } from "../rooms/rooms.ts";
import { PageSocket } from "../socket/page-socket.ts";
import { PageConnection } from "./connection.ts";
import { Outbox } from "./outbox.ts";
import type { Overlay } from "./overlay.ts";
import { Runner } from "./runner.ts";
import { PageState } from "./state.ts";

/**
 * A timer of a page. It ends with the page, or when stopped.
 *
 * @example
 * const timer = page.every(1000, tick);
 * page.bind("Escape", () => timer.stop());
 */
export interface PageTimer {
  readonly stop: () => void;
}

/**
 * One open copy of a live route. It owns its callbacks, timers, state and room memberships, and frees
 * them when it ends.
 *
 * @example
 * const page = session.page(c);
 * page.every(1000, (cm) => cm.setText("clock", new Date().toLocaleTimeString()));
 */
export class Page extends Bindable {
  /** Names this page, across revivals too. It is no secret. */
  readonly id: string;
  /** Names the browser: all its pages have the same. It is no secret. */
  visitor: string;
  /** What the page keeps of its visitor's request. */
  readonly connection: PageConnection;
  /** @internal The pattern of the route that made the page. */
  readonly route: string;
  /** @internal Names this run of the route, and owns the page's record. */
  readonly incarnation: string;
  /** @internal */
  readonly registry: PageRegistry;
  /** @internal */
  readonly runner: Runner = new Runner(this);
  /** @internal */
  readonly outbox: Outbox = new Outbox();
  /** @internal */
  readonly socket: PageSocket = new PageSocket(this);
  /** @internal */
  href: string;
  /** @internal */
  mirror: Mirror | undefined;
  /** @internal */
  overlay: Overlay | undefined;
  /** @internal */
  kept: PageState | undefined;
  /** @internal Bindings made before the page was rendered. */
  early: readonly Binding[] | undefined;
  /** @internal The callbacks of `cm.next`. */
  awaited: Map<number, Callback> | undefined;
  /** @internal */
  memberships: Map<string, Membership> | undefined;
  #cleanups: Set<() => unknown> | undefined;
  #closed = false;

  /** @internal */
  constructor(registry: PageRegistry, c: Connection, id: string, incarnation: string, visitor: string) {
    super();
    this.registry = registry;
    this.id = id;
    this.incarnation = incarnation;
    this.visitor = visitor;
    this.href = c.url.href;
    this.route = c.route?.pattern ?? c.path;
    this.connection = new PageConnection(c);
  }

  /** The page's address. Its fragment is the one that the browser had when it connected, or at its last event. */
  get url(): URL {
    return new URL(this.href);
  }

  /** Whether the browser has a socket open now. */
  get connected(): boolean {
    return this.outbox.socket !== undefined;
  }

  /** Whether the page has ended in this process. */
  get closed(): boolean {
    return this.#closed;
  }

  /**
   * An object that is saved after each callback and outlives the process. It must be JSON. At revival a
   * key has its saved value, or its initial one if it is new.
   *
   * @example
   * const state = page.state({ count: 0 });
   */
  state<T extends object>(initial: T): T {
    this.kept ??= new PageState();
    this.kept.fill(initial);
    this.kept.commit(this.registry.limits.state);
    return this.kept.values as T;
  }

  /** Changes the page from anywhere. The callback waits its turn; on a closed page it never runs. */
  update(callback: Callback): this {
    this.runner.add({ type: "update", callback: checkedCallback(callback) });
    return this;
  }

  /** Runs a callback once, later. */
  after(milliseconds: number, callback: Callback): PageTimer {
    return this.#timer(checkedTime(milliseconds, "after"), checkedCallback(callback), false);
  }

  /** Runs a callback again and again. A tick is skipped while the last one still waits its turn. */
  every(milliseconds: number, callback: Callback): PageTimer {
    return this.#timer(checkedTime(milliseconds, "every"), checkedCallback(callback), true);
  }

  /** Joins a room, or changes the options of a membership. */
  join<Message, Presence>(room: Room<Message, Presence>, options: JoinOptions<Message, Presence> = {}): this {
    if (!this.#closed) this.registry.rooms.join(this, room.name, options as JoinOptions);
    return this;
  }

  /** Leaves a room, if the page is in it. */
  leave(room: { readonly name: string }): this {
    this.registry.rooms.leave(this, room.name);
    return this;
  }

  /** Runs a callback when the page ends in this process: closed, left, expired, or revived elsewhere. */
  onClose(callback: () => unknown): this {
    checkedCallback(callback);
    const cleanup = (): void => guarded(callback, (error) => this.registry.report(error));
    if (this.#closed) cleanup();
    else this.#addCleanup(cleanup);
    return this;
  }

  /** Ends the page. What a running callback has recorded is sent first; the browser then goes offline. */
  close(): void {
    this.runner.finishWith(() => this.end(CLOSE_ENDED, "The page was closed."), false);
  }

  /** @internal Ends the page here, but keeps its record, so that the browser can revive it. */
  abandon(): void {
    this.end(CLOSE_RETRY, "The page has left this process.");
  }

  /** @internal Ends the page at once. */
  end(code: number, reason: string): void {
    if (this.#closed) return;
    this.#closed = true;
    this.runner.clear();
    this.socket.close(code, reason);
    for (const room of this.memberships?.keys() ?? []) this.registry.rooms.leave(this, room);
    this.registry.forget(this, code !== CLOSE_RETRY);
    for (const cleanup of this.#cleanups ?? []) cleanup();
    this.#cleanups = this.awaited = undefined;
  }

  /** @internal Sends operations that are JSON already. */
  send(operations: string, cause = 0): void {
    if (!this.#closed) this.outbox.push(operations, cause, this.registry.limits.buffer);
  }

  /** @internal Saves the state with the last event that it holds. It gives a promise only if it must wait. */
  save(event: number): Promise<void> | undefined {
    return this.kept && this.socket.tab !== undefined && !this.#closed
      ? this.registry.records.save(this, event)
      : undefined;
  }

  /** @internal */
  protected addBindings(bindings: readonly Binding[]): this {
    if (this.mirror === undefined) this.early = withBindings(this.early, bindings);
    else this.runner.add({ type: "bind", step: () => this.#bindRoot(this.mirror as Mirror, bindings) });
    return this;
  }

  #bindRoot(mirror: Mirror, bindings: readonly Binding[]): void {
    const all = withBindings(mirror.root.own, bindings);
    const marker = encodeBindings(all);
    const css = mirror.addCss(bindings.flatMap((binding) => binding.css ?? []));
    mirror.setAttributes(mirror.root, { [BINDINGS_ATTRIBUTE]: marker }, all);
    mirror.commit();
    const operations: PatchOperation[] = [
      ["css", css],
      ["diff", [0], [["attr", BINDINGS_ATTRIBUTE, marker]]],
    ];
    this.send(JSON.stringify(operations));
  }

  #timer(milliseconds: number, callback: Callback, repeat: boolean): PageTimer {
    let waiting = false;
    let stopped = false;
    const run: Callback = (cm) => {
      waiting = false;
      return stopped ? undefined : callback(cm);
    };
    const timer = setInterval(() => {
      if (!repeat) release();
      if (waiting) return;
      waiting = true;
      this.runner.add({ type: "timer", callback: run });
    }, milliseconds).unref();
    const release = (): void => {
      clearInterval(timer);
      this.#cleanups?.delete(release);
    };
    if (this.#closed) release();
    else this.#addCleanup(release);
    return {
      stop: () => {
        stopped = true;
        release();
      },
    };
  }

  #addCleanup(cleanup: () => unknown): void {
    this.#cleanups ??= new Set();
    this.#cleanups.add(cleanup);
  }
}
