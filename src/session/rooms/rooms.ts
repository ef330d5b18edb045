import { checkedCallback } from "../../components/events/binding.ts";
import { fromStore, toJson } from "../json.ts";
import type { Page } from "../page/page.ts";
import type { PageRegistry } from "../page-registry.ts";
import { broadcastTask } from "./broadcast.ts";
import type { Envelope, JoinOptions } from "./room.ts";

/** How long changes of presence are gathered before pages are told, in milliseconds. */
const PRESENCE_DELAY = 15;

/** One page in one room. */
export interface Membership {
  readonly options: JoinOptions;
  /** The presence as JSON, if the page gave one. */
  readonly presence: string | undefined;
  /** Whether the Store lists the page as a member. */
  listed: boolean;
  /** The members that a waiting `onPresence` will be given. */
  pending: unknown[] | undefined;
  /** The members as last told, as JSON. */
  told: string | undefined;
}

/** A room that has pages in this process. */
interface LocalRoom {
  readonly pages: Map<Page, Membership>;
  readonly unsubscribe: () => void;
  /** Counts changes of presence, to notice one that came while the Store was being asked. */
  changes: number;
  asking: boolean;
}

const channelOf = (room: string): string => `room:${room}`;

/** Links this process's pages to their rooms in the Store. A room with no page here costs nothing. */
export class Rooms {
  readonly #registry: PageRegistry;
  readonly #local = new Map<string, LocalRoom>();

  constructor(registry: PageRegistry) {
    this.#registry = registry;
  }

  /** How many rooms have pages in this process. */
  get size(): number {
    return this.#local.size;
  }

  join(page: Page, name: string, options: JoinOptions): void {
    for (const callback of [options.onMessage, options.onPresence])
      if (callback !== undefined) checkedCallback(callback);
    const presence = options.presence === undefined ? undefined : toJson(options.presence, "The presence");
    const room = this.#local.get(name) ?? this.#open(name);
    const listed = room.pages.get(page)?.listed ?? false;
    const membership: Membership = { options, presence, listed, pending: undefined, told: undefined };
    room.pages.set(page, membership);
    page.memberships ??= new Map();
    page.memberships.set(name, membership);
    this.#list(page, name, membership, page.socket.present);
    if (page.socket.present && options.onPresence) this.#presenceChanged(name, room);
  }

  leave(page: Page, name: string): void {
    const room = this.#local.get(name);
    const membership = room?.pages.get(page);
    if (!room || !membership) return;
    room.pages.delete(page);
    page.memberships?.delete(name);
    this.#list(page, name, membership, false);
    if (room.pages.size > 0) return;
    this.#local.delete(name);
    room.unsubscribe();
  }

  /** Lists or unlists a page in its rooms, when its browser has come or gone. */
  showPresence(page: Page): void {
    for (const [name, membership] of page.memberships ?? []) {
      this.#list(page, name, membership, page.socket.present);
      if (membership.options.onPresence) this.#presenceChanged(name, this.#local.get(name) as LocalRoom);
    }
  }

  send(name: string, envelope: Envelope): void {
    this.#registry.store.publish(channelOf(name), JSON.stringify(envelope));
  }

  async members(name: string): Promise<unknown[]> {
    return (await this.#registry.store.members(channelOf(name))).map((presence) => JSON.parse(presence));
  }

  #open(name: string): LocalRoom {
    const room: LocalRoom = {
      pages: new Map(),
      changes: 0,
      asking: false,
      unsubscribe: this.#registry.store.subscribe(channelOf(name), {
        onMessage: (text) => this.#deliver(name, room, (fromStore(text) ?? {}) as Envelope),
        onPresence: () => this.#presenceChanged(name, room),
      }),
    };
    this.#local.set(name, room);
    return room;
  }

  #list(page: Page, name: string, membership: Membership, present: boolean): void {
    const presence = present ? membership.presence : undefined;
    if (presence === undefined && !membership.listed) return;
    membership.listed = presence !== undefined;
    this.#registry.store.setMember(channelOf(name), page.id, page.incarnation, presence);
  }

  #deliver(
    name: string,
    room: LocalRoom,
    { version, message, operations, close, except, to }: Envelope,
  ): void {
    if (version !== 1) {
      this.#registry.warn(
        `A room message of format version ${Number(version)} was skipped: this release reads version 1.`,
      );
      return;
    }
    const broadcast = operations && broadcastTask(operations);
    for (const [page, { options }] of [...room.pages]) {
      if (except?.includes(page.id) || (to && !to.includes(page.id))) continue;
      if (close) this.leave(page, name);
      else if (broadcast) page.runner.add(broadcast);
      else if (options.onMessage) {
        page.runner.add({ type: "message", callback: (cm) => options.onMessage?.(cm, message) });
      }
    }
  }

  /** Asks the Store for the members, one request at a time however many changes come. */
  #presenceChanged(name: string, room: LocalRoom): void {
    room.changes++;
    if (room.asking) return;
    room.asking = true;
    setTimeout(async () => {
      const { changes } = room;
      try {
        const listens = [...room.pages.values()].some(({ options }) => options.onPresence);
        if (listens)
          this.#tellPresence(room, `[${(await this.#registry.store.members(channelOf(name))).join(",")}]`);
      } catch {
        // A Store that was out of reach says that presence has changed when it is back.
      }
      room.asking = false;
      if (room.changes !== changes) this.#presenceChanged(name, room);
    }, PRESENCE_DELAY).unref();
  }

  #tellPresence(room: LocalRoom, json: string): void {
    const members: unknown[] = JSON.parse(json);
    for (const [page, membership] of [...room.pages]) {
      if (!membership.options.onPresence || !page.socket.present || membership.told === json) continue;
      const isWaiting = membership.pending !== undefined;
      Object.assign(membership, { pending: members, told: json });
      if (isWaiting) continue;
      page.runner.add({
        type: "presence",
        callback: (cm) => {
          const latest = [...(membership.pending ?? [])];
          membership.pending = undefined;
          return membership.options.onPresence?.(cm, latest);
        },
      });
    }
  }
}
