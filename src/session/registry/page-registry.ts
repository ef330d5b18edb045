import { describe, ToolipsError } from "../../base/error.ts";
import { guarded, isThenable } from "../../base/promises.ts";
import type { Connection } from "../../server/connection.ts";
import { HttpError } from "../../server/response/http-error.ts";
import type { Server } from "../../server/server.ts";
import { fromStore } from "../json.ts";
import type { SessionLimits } from "../limits.ts";
import type { Settings } from "../options.ts";
import type { Inheritance, PageHost } from "../page/host.ts";
import type { Page } from "../page/page.ts";
import { PageCore } from "../page/page-core.ts";
import { CLOSE_ENDED, CLOSE_FORBIDDEN } from "../protocol.ts";
import { Rooms } from "../rooms/rooms.ts";
import { Records } from "../stores/records.ts";
import type { Store } from "../stores/store.ts";
import type { Placement } from "../workers/placement.ts";
import { budget, RETRY_AFTER } from "./budget.ts";
import { Drain, finishWork, giveUp, isAtWork } from "./drain.ts";
import { FrontDoor } from "./front-door.ts";
import { Succession, type SuccessionNotice } from "./succession.ts";

/** The room in which Sessions tell one another about pages. Users' rooms have a prefix, so none can clash. */
const CONTROL_ROOM = "control";

type Notice =
  | SuccessionNotice
  | readonly ["revived", page: string, incarnation: string]
  | readonly ["closeVisitor", visitor: string, from: string];

/** The pages of one Session, with all that they share. It ends those whose time is up. */
export class PageRegistry implements PageHost {
  readonly settings: Settings;
  readonly limits: SessionLimits;
  store: Store;
  readonly pages = new Map<string, Page>();
  readonly rooms: Rooms = new Rooms(this);
  readonly records: Records = new Records(this);
  readonly door: FrontDoor = new FrontDoor(this);
  readonly succession: Succession = new Succession((notice) => this.tell(notice));
  server: Server | undefined;
  /** Set under `workers`. */
  placement: Placement | undefined;
  /** The pages that have no socket, oldest first, with the time at which each lost it or was rendered. */
  readonly neverConnected = new Map<PageCore, number>();
  readonly disconnected = new Map<PageCore, number>();
  readonly #warned = new Set<string>();
  readonly #id = crypto.randomUUID();
  #drain = new Drain();
  readonly #onPagesClosed: (() => void)[] = [];
  #sweeper: NodeJS.Timeout | undefined;
  #unsubscribe: (() => void) | undefined;

  constructor(settings: Settings, store: Store) {
    this.settings = settings;
    this.limits = settings.limits;
    this.store = store;
  }

  get authorizes(): boolean {
    return this.settings.authorize !== undefined;
  }

  get running(): boolean {
    return this.#sweeper !== undefined;
  }

  get #cores(): PageCore[] {
    return Array.from(this.pages.values(), ({ core }) => core);
  }

  async start(server: Server): Promise<void> {
    this.server = server;
    await this.store.start?.(
      (message) => this.warn(message),
      () => this.records.resume(this.#cores),
    );
    this.#unsubscribe = this.store.subscribe(CONTROL_ROOM, {
      onMessage: (text) => {
        const notice = fromStore(text);
        if (Array.isArray(notice)) this.#notice(notice as unknown as Notice);
      },
      onPresence: () => {},
    });
    budget.join(this);
    const { heartbeat, connect } = this.limits;
    const period = Math.max(5, Math.min(heartbeat, connect, this.settings.timeout, 10_000) / 5);
    this.#sweeper = setInterval(() => this.#sweep(period), period).unref();
  }

  /** Waits up to `deadline` ms for the callbacks and tasks that are running. */
  drain(deadline: number): Promise<void> {
    return this.#drain.begin(this.#cores, deadline);
  }

  /** Gives up one page once its work is done, for another process that is about to revive it. */
  async release(id: string): Promise<void> {
    const page = this.pages.get(id)?.core;
    if (page && isAtWork(page)) await finishWork(page);
    if (page) await giveUp(page);
  }

  /** Lets running callbacks end, for a while, and then gives up every page, so that each can be revived. */
  async stop(): Promise<void> {
    clearInterval(this.#sweeper);
    this.#sweeper = undefined;
    const cut = await this.#drain.end(this.#cores);
    this.#unsubscribe?.();
    this.#drain = new Drain();
    if (cut > 0)
      this.warn(
        `The stop has cut short the callbacks of ${cut} page${cut > 1 ? "s" : ""}, and they may run again. Raise its deadline (limits.stop).`,
      );
    for (const { core: page } of this.pages.values()) page.abandon();
    budget.leave(this);
    for (const callback of this.#onPagesClosed.splice(0)) callback();
    await this.store.stop?.();
  }

  /** Has `stop` call back once, after the last page has closed and while the Store still works. */
  onPagesClosed(callback: () => void): void {
    this.#onPagesClosed.push(callback);
  }

  /** Makes a page for a request, if need be in place of one that has no socket. */
  create(c: Connection, id: string, visitor: string, inherited?: Inheritance): PageCore {
    budget.admit(this.store, inherited !== undefined);
    if (this.pages.size >= this.limits.pages) {
      const [idle] = this.neverConnected.size > 0 ? this.neverConnected.keys() : this.disconnected.keys();
      if (idle === undefined) {
        const why = `This server has ${this.limits.pages} live pages open (limits.pages). Try again shortly.`;
        throw new HttpError(503, why, { code: "TOO_MANY_PAGES", headers: RETRY_AFTER });
      }
      idle.abandon();
    }
    const core = new PageCore(this, c, id, visitor, inherited);
    this.pages.set(id, core.page);
    return core;
  }

  /** Starts the clock of a page that has no socket, or stops that of one that has. */
  track(page: PageCore): void {
    this.neverConnected.delete(page);
    this.disconnected.delete(page);
    if (page.weight.bytes === 0 && !page.closed) budget.enter(page);
    else budget.weigh(page);
    if (page.socket.connected || page.closed) return;
    budget.reconsider();
    (page.socket.tab === undefined ? this.neverConnected : this.disconnected).set(page, Date.now());
  }

  weigh(page: PageCore): void {
    budget.weigh(page);
  }

  /** Drops a page that has ended. If it has ended `forGood`, its record goes too. */
  forget(page: PageCore, forGood: boolean): void {
    if (this.pages.get(page.id)?.core === page) this.pages.delete(page.id);
    this.track(page);
    if (forGood && page.isSaved) void this.records.delete(page);
  }

  async authorize(page: PageCore, reason: string): Promise<boolean> {
    const allowed = await this.#allows(page.page);
    if (!allowed) page.end(CLOSE_FORBIDDEN, reason);
    return allowed;
  }

  /** An `authorize` that throws or hangs says no. */
  async #allows(page: Page): Promise<boolean> {
    let timer: NodeJS.Timeout | undefined;
    const late = (_: unknown, reject: (error: Error) => void): void => {
      const why = `authorize gave no answer within ${this.limits.callback} ms (limits.callback).`;
      timer = setTimeout(
        () => reject(new ToolipsError("CALLBACK_TIMEOUT", why)),
        this.limits.callback,
      ).unref();
    };
    try {
      const answer = this.settings.authorize ? this.settings.authorize(page) : true;
      return Boolean(isThenable(answer) ? await Promise.race([answer, new Promise(late)]) : answer);
    } catch (error) {
      this.report(error);
      return false;
    } finally {
      clearTimeout(timer);
    }
  }

  /** Ends a visitor's pages: here at once, and in other processes when the Store has told them. */
  closeVisitor(visitor: string): void {
    this.#notice(["closeVisitor", visitor, ""]);
    this.tell(["closeVisitor", visitor, this.#id]);
  }

  tell(notice: Notice): void {
    guarded(
      () => this.store.publish(CONTROL_ROOM, JSON.stringify(notice)),
      (error) => this.report(error),
    );
  }

  report(error: unknown): void {
    if (this.server) this.server.report(error);
    else console.error(error);
  }

  warn(message: string): void {
    if (this.server) this.server.warn(message);
    else console.warn(message);
  }

  /** Warns of a shared name or key, once for each route. */
  warnOfTwins(route: string, what: "name" | "key", value: string): void {
    const warning = `Two elements on a page of ${route} share the ${what} ${describe(value)}. Give each its own: until then they are told apart only by their order.`;
    if (this.#warned.size < 1000 && this.#warned.size < this.#warned.add(warning).size) this.warn(warning);
  }

  #notice([kind, subject, source]: Notice): void {
    if (kind === "wanted" || kind === "working" || kind === "released") {
      this.succession.hear([kind, subject, source], this.pages.get(subject)?.core);
    } else if (kind === "revived") {
      const page = this.pages.get(subject)?.core;
      if (!page || page.incarnation === source || page.reviving) return;
      // The notice may be late, and a page with a socket may be the later incarnation. A save will tell.
      if (!page.socket.connected) page.abandon();
      else if (page.isSaved) void this.records.confirm(page);
    } else if (kind === "closeVisitor" && source !== this.#id) {
      for (const { core: page } of this.pages.values()) {
        if (page.visitor === subject) page.end(CLOSE_FORBIDDEN, "The visitor's pages were closed.");
      }
    }
  }

  #sweep(period: number): void {
    const now = Date.now();
    const expire = (pages: Map<PageCore, number>, age: number, end: (page: PageCore) => void): void => {
      for (const [page, since] of pages) {
        if (now - since < age) break;
        end(page);
      }
    };
    expire(this.neverConnected, this.limits.connect, (page) => page.abandon());
    expire(this.disconnected, this.settings.timeout, (page) => page.end(CLOSE_ENDED, "The page expired."));
    for (const { core: page } of this.pages.values()) {
      if (page.socket.connected) page.socket.checkPulse(now, period);
      if (page.isSaved) this.records.refresh(page, now);
      budget.weigh(page);
    }
    budget.reconsider();
    budget.settle();
  }
}
