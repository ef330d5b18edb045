import { Bindable } from "../../components/events/bindable.ts";
import { type Binding, checkedCallback, checkedTime } from "../../components/events/binding.ts";
import type { Callback } from "../../components/modifier/component-modifier.ts";
import type { Connection } from "../../server/connection.ts";
import { CLOSE_ENDED } from "../protocol.ts";
import type { JoinOptions } from "../rooms/join-options.ts";
import type { Room } from "../rooms/room.ts";
import { PageConnection } from "./connection.ts";
import type { PageTimer } from "./lifetime.ts";
import type { PageCore } from "./page-core.ts";
import { bindOnRoot } from "./root-bindings.ts";

declare module "../../components/view/self.ts" {
  interface ViewSelf<P> {
    /** The page, if it is live. Reading it while a route renders makes the page live. */
    readonly page: Page | undefined;
    /** Joins a room until the instance leaves. It belongs in `onMount`. */
    join<Message, Presence>(room: Room<Message, Presence>, options?: JoinOptions<Message, Presence>): this;
  }
}

/**
 * One open copy of a live route. It owns its callbacks, timers, state and room memberships, and frees
 * them when it ends. Its methods may be called from anywhere, so a callback that fails does not undo them.
 *
 * @example
 * const page = session.page(c);
 * page.every(1000, (cm) => cm.setText("clock", new Date().toLocaleTimeString()));
 */
export class Page extends Bindable {
  /** Names this page, across revivals too, unless one with no saved state follows `setArgs`. It is no secret. */
  readonly id: string;
  /** Names the browser: all its pages have the same. It is no secret. */
  visitor: string;
  /** What the page keeps of its visitor's request. */
  readonly connection: PageConnection;
  /** @internal */
  readonly core: PageCore;

  /** @internal */
  constructor(core: PageCore, c: Connection, id: string, visitor: string) {
    super();
    this.core = core;
    this.id = id;
    this.visitor = visitor;
    this.connection = new PageConnection(c);
  }

  /** The page's address. Its fragment is the one that the browser had when it connected, or at its last event. */
  get url(): URL {
    return new URL(this.core.document.href);
  }

  /** Whether the browser has a socket open now. */
  get connected(): boolean {
    return this.core.socket.connected;
  }

  /** Whether the page has ended in this process. */
  get closed(): boolean {
    return this.core.closed;
  }

  /**
   * An object that is saved after each callback and outlives the process. It must be JSON. At revival a
   * key has its saved value, or its initial one if it is new.
   *
   * @example
   * const state = page.state({ count: 0 });
   */
  state<T extends object>(initial: T): T {
    return this.core.declareState(initial) as T;
  }

  /** Changes the page from anywhere. The callback waits its turn; on a closed page it never runs. */
  update(callback: Callback): this {
    this.core.queue.add({ type: "update", callback: checkedCallback(callback) });
    return this;
  }

  /** Runs a callback once, later. */
  after(milliseconds: number, callback: Callback): PageTimer {
    const { lifetime, queue } = this.core;
    return lifetime.timer(queue, checkedTime(milliseconds, "after"), checkedCallback(callback), false);
  }

  /** Runs a callback again and again. A tick is skipped while the last one still waits its turn. */
  every(milliseconds: number, callback: Callback): PageTimer {
    const { lifetime, queue } = this.core;
    return lifetime.timer(queue, checkedTime(milliseconds, "every"), checkedCallback(callback), true);
  }

  /** Joins a room, or changes the options of a membership. */
  join<Message, Presence>(room: Room<Message, Presence>, options: JoinOptions<Message, Presence> = {}): this {
    if (!this.closed) this.core.host.rooms.join(this.core, room.name, options as JoinOptions);
    return this;
  }

  /** Leaves a room, if the page is in it. */
  leave(room: { readonly name: string }): this {
    this.core.host.rooms.leave(this.core, room.name, this.core);
    return this;
  }

  /** Runs a callback when the page ends in this process: closed, left, expired, or revived elsewhere. */
  onClose(callback: () => unknown): this {
    this.core.onClose(checkedCallback(callback));
    return this;
  }

  /** Ends the page. What a running callback has recorded is sent first; the browser then goes offline. */
  close(): void {
    this.core.queue.clear();
    this.core.endInTurn(CLOSE_ENDED, "The page was closed.");
  }

  /** @internal */
  protected addBindings(bindings: readonly Binding[]): this {
    bindOnRoot(this.core, bindings);
    return this;
  }
}
