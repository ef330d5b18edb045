import { guarded } from "../../base/promises.ts";
import { checkedCallback } from "../../components/events/binding.ts";
import type { Callback } from "../../components/modifier/component-modifier.ts";
import type { Operation } from "../../components/modifier/operations.ts";
import { fromStore, PARSED, toJson } from "../json.ts";
import type { Store } from "../stores/store.ts";
import type { Task, TaskQueue } from "../task-queue.ts";
import { broadcaster, type Recipient } from "./broadcast.ts";
import { Holders } from "./holders.ts";
import type { JoinOptions } from "./join-options.ts";

/** How long changes of presence are gathered before pages are told, in milliseconds. */
const PRESENCE_DELAY = 15;

/** What travels through the Store for a room. `version` is the format's. */
export interface Envelope {
  readonly version: 1;
  readonly message?: unknown;
  readonly operations?: readonly Operation[];
  readonly close?: true;
  readonly except?: readonly string[] | undefined;
  readonly to?: readonly string[] | undefined;
}

/** What Rooms need of the registry. */
export interface RoomsHost {
  readonly store: Store;
  warn(message: string): void;
  report(error: unknown): void;
}

/** What Rooms need of a page. */
export interface Member extends Recipient {
  readonly id: string;
  readonly incarnation: string;
  readonly socket: { readonly present: boolean };
  readonly queue: TaskQueue;
}

/** One page in one room. */
interface Membership {
  /** The options of the page itself and of each of its views that has joined. */
  readonly holders: Holders;
  /** The presence as JSON, from the last of them that gave one. */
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
  readonly pages: Map<Member, Membership>;
  readonly unsubscribe: () => void;
  /** Counts changes of presence, to notice one that came while the Store was being asked. */
  changes: number;
  asking: boolean;
}

const watches = ({ holders }: Membership): boolean => holders.watches;

/** Gives a holder's callback a turn. A view may leave while that waits, and then it does not run. */
function turnFor(room: LocalRoom, page: Member, holder: object, type: string, callback: Callback): Task {
  const isHeld = (): boolean => room.pages.get(page)?.holders.has(holder) === true;
  return { type, callback: holder === page ? callback : (cm) => isHeld() && callback(cm) };
}

const channelOf = (room: string): string => `room:${room}`;

/** Links this process's pages to their rooms in the Store. A room with no page here costs nothing. */
export class Rooms {
  readonly #host: RoomsHost;
  readonly #local = new Map<string, LocalRoom>();
  /** The rooms of each page that is in any, by name. */
  readonly #joined = new Map<Member, Map<string, Membership>>();

  /** A Store is called from timers and sockets, where its failure would end the process. */
  readonly report = (error: unknown): void => this.#host.report(error);

  constructor(host: RoomsHost) {
    this.#host = host;
  }

  /** How many rooms have pages in this process. */
  get size(): number {
    return this.#local.size;
  }

  /** Whether a page is in any room. */
  has(page: Member): boolean {
    return this.#joined.has(page);
  }

  /** `holder` is the page, or one of its views. The page stays a member while any of them is. */
  join(page: Member, name: string, options: JoinOptions, holder: object = page): void {
    for (const callback of [options.onMessage, options.onPresence])
      if (callback !== undefined) checkedCallback(callback);
    const presence = options.presence === undefined ? undefined : toJson(options.presence, "The presence");
    const holders = this.#local.get(name)?.pages.get(page)?.holders ?? new Holders();
    holders.set(holder, options, presence);
    this.#hold(page, name, holders);
  }

  #hold(page: Member, name: string, holders: Holders): void {
    const { presence } = holders;
    const room = this.#local.get(name) ?? this.#open(name);
    const listed = room.pages.get(page)?.listed ?? false;
    const membership: Membership = { holders, presence, listed, pending: undefined, told: undefined };
    room.pages.set(page, membership);
    this.#joined.set(page, (this.#joined.get(page) ?? new Map()).set(name, membership));
    this.#list(page, name, membership, page.socket.present);
    if (page.socket.present && watches(membership)) this.#presenceChanged(name, room);
  }

  /** With no `holder`, the page leaves with all its views. */
  leave(page: Member, name: string, holder?: object): void {
    const room = this.#local.get(name);
    const membership = room?.pages.get(page);
    if (!room || !membership) return;
    const { holders } = membership;
    if (holder !== undefined) holders.delete(holder);
    if (holder !== undefined && holders.size > 0) return void this.#hold(page, name, holders);
    room.pages.delete(page);
    const joined = this.#joined.get(page);
    if (joined?.delete(name) && joined.size === 0) this.#joined.delete(page);
    this.#list(page, name, membership, false);
    if (room.pages.size > 0) return;
    this.#local.delete(name);
    guarded(room.unsubscribe, this.report);
  }

  leaveAll(page: Member): void {
    for (const name of this.#joined.get(page)?.keys() ?? []) this.leave(page, name);
  }

  /** Lists or unlists a page in its rooms, when its browser has come or gone. */
  showPresence(page: Member): void {
    for (const [name, membership] of this.#joined.get(page) ?? []) {
      this.#list(page, name, membership, page.socket.present);
      if (watches(membership)) this.#presenceChanged(name, this.#local.get(name) as LocalRoom);
    }
  }

  send(name: string, envelope: Envelope): void {
    const text = JSON.stringify(envelope);
    guarded(() => this.#host.store.publish(channelOf(name), text), this.report);
  }

  async members(name: string): Promise<unknown[]> {
    return (await this.#host.store.members(channelOf(name))).map((presence) => JSON.parse(presence));
  }

  #open(name: string): LocalRoom {
    const room: LocalRoom = {
      pages: new Map(),
      changes: 0,
      asking: false,
      unsubscribe: this.#host.store.subscribe(channelOf(name), {
        onMessage: (text) =>
          guarded(
            () => this.#deliver(name, room, (fromStore(text) ?? {}) as Envelope, text.length),
            this.report,
          ),
        onPresence: () => this.#presenceChanged(name, room),
      }),
    };
    this.#local.set(name, room);
    return room;
  }

  #list(page: Member, name: string, membership: Membership, present: boolean): void {
    const presence = present ? membership.presence : undefined;
    if (presence === undefined && !membership.listed) return;
    membership.listed = presence !== undefined;
    guarded(
      () => this.#host.store.setMember(channelOf(name), page.id, page.incarnation, presence),
      this.report,
    );
  }

  #deliver(
    name: string,
    room: LocalRoom,
    { version, message, operations, close, except, to }: Envelope,
    size: number,
  ): void {
    if (version !== 1) {
      this.#host.warn(
        `A room message of format version ${Number(version)} was skipped: this release reads version 1.`,
      );
      return;
    }
    const broadcast = operations && broadcaster(operations);
    const [left, only] = [except && new Set(except), to && new Set(to)];
    const all = [...room.pages.keys()];
    const members = left || only ? all.filter(({ id }) => !left?.has(id) && (!only || only.has(id))) : all;
    // The pages on which it has to wait share the one copy.
    const waiting = members.reduce((count, { queue }) => count + (queue.idle ? 0 : 1), 0);
    const share = Math.ceil((size * PARSED) / Math.max(1, waiting));
    for (const page of members) {
      if (close) this.leave(page, name);
      else if (broadcast) page.queue.addMessage(() => broadcast(page), share);
      else {
        let bytes = share;
        for (const [holder, options] of room.pages.get(page)?.holders.all() ?? []) {
          if (!options.onMessage) continue;
          const turn = turnFor(room, page, holder, "message", (cm) => options.onMessage?.(cm, message));
          page.queue.addMessage(turn, bytes);
          bytes = 0;
        }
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
        const listens = [...room.pages.values()].some(watches);
        if (listens)
          this.#tellPresence(room, `[${(await this.#host.store.members(channelOf(name))).join(",")}]`);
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
      if (!watches(membership) || !page.socket.present || membership.told === json) continue;
      const isWaiting = membership.pending !== undefined;
      Object.assign(membership, { pending: members, told: json });
      if (isWaiting) continue;
      let latest: unknown[] | undefined;
      for (const [holder, options] of membership.holders.all()) {
        if (!options.onPresence) continue;
        const turn = turnFor(room, page, holder, "presence", (cm) => {
          if (latest === undefined) [latest, membership.pending] = [membership.pending ?? [], undefined];
          return options.onPresence?.(cm, [...latest]);
        });
        page.queue.add(turn);
      }
    }
  }
}
