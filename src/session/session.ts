import type { Duplex } from "node:stream";
import { describe, ToolipsError } from "../base/error.ts";
import { ignore } from "../base/promises.ts";
import { addAssets, assetsOf } from "../components/render/assets.ts";
import type { MarkupWriter, PageWriter } from "../components/render/page-writer.ts";
import type { Connection } from "../server/connection.ts";
import { Extension } from "../server/extension.ts";
import type { Rendering } from "../server/response/rendering.ts";
import { isForUpstream } from "../server/routing/proxied-host.ts";
import type { Server } from "../server/server.ts";
import { serveClient } from "./client-script.ts";
import type { SessionLimits } from "./limits.ts";
import { type SessionOptions, settingsOf } from "./options.ts";
import type { Page } from "./page/page.ts";
import type { Polling } from "./polling/polling.ts";
import { REVIVAL_HEADER, SESSION_PATH } from "./protocol.ts";
import { takeFarewell } from "./registry/farewell.ts";
import { PageRegistry } from "./registry/page-registry.ts";
import { REVIVAL, type Revival } from "./registry/revival.ts";
import { SocketAcceptor } from "./registry/socket-acceptor.ts";
import { type SessionStats, statsOf } from "./registry/stats.ts";
import { AnswerWriter } from "./rendering/answer-writer.ts";
import { withoutNumbers } from "./rendering/edits.ts";
import { PageResponse } from "./rendering/page-response.ts";
import { Reservation } from "./rendering/reservation.ts";
import { Room } from "./rooms/room.ts";
import { MemoryStore } from "./stores/memory-store.ts";
import { ParentStore } from "./stores/parent-store.ts";
import { PageViews } from "./views/page-views.ts";
import { secretOf, visitorOf } from "./visitor.ts";

const SOCKET_PATH = `${SESSION_PATH}socket`;
const POLL_PATH = `${SESSION_PATH}poll`;

/**
 * Makes pages live. Export one from the app: a page with a server callback then gets the client and a
 * socket, and any other page gets nothing.
 *
 * @example
 * export const session = new Session({ timeout: 60_000 });
 */
export class Session extends Extension {
  /** @internal */
  readonly registry: PageRegistry;
  readonly #acceptor: SocketAcceptor;
  readonly #responses = new WeakMap<Connection, PageResponse>();
  /** For the plain pages that a deferred part may yet make live. */
  readonly #reservations = new WeakMap<Connection, Reservation>();
  readonly #picksStore: boolean;
  readonly #report = (error: unknown): void => this.registry.report(error);
  #polling: Promise<Polling> | undefined;
  #servers = 0;

  constructor(options: SessionOptions = {}) {
    super();
    const cookieName = options.cookieName ?? (process.env.TOOLIPS_COOKIE_NAME || undefined);
    const isHosted = process.env.TOOLIPS_PARENT_STORE === "1" && process.send !== undefined;
    const store = options.store ?? (isHosted ? new ParentStore() : new MemoryStore());
    this.registry = new PageRegistry(settingsOf({ ...options, cookieName }), store);
    this.#acceptor = new SocketAcceptor(this.registry);
    this.#picksStore = options.store === undefined;
  }

  /** The live pages of this process, by `id`. */
  get pages(): ReadonlyMap<string, Page> {
    return this.registry.pages;
  }

  /** The limits in force, with their defaults filled in. */
  get limits(): SessionLimits {
    return this.registry.limits;
  }

  /**
   * How this process is doing now, for a readiness check or for metrics. It looks once at each page.
   *
   * @example
   * route("/stats", () => session.stats());
   */
  stats(): SessionStats {
    return statsOf(this.registry);
  }

  /** The page that this request is building. Calling it makes the page live; a streamed page calls it before flushing. */
  page(c: Connection<object>): Page {
    const connection = c as Connection;
    const known = this.#responses.get(connection);
    if (known) return known.core.page;
    if (this.#servers === 0) {
      throw new ToolipsError(
        "NO_SESSION",
        "This Session is not loaded. Export it from the app: export const session = new Session();",
      );
    }
    if (connection.reply.isOver) {
      connection.reply.refuse(tooLate(connection));
      const { core } = this.#begin(connection);
      core.abandon();
      return core.page;
    }
    if (!this.#mayGoLive(connection)) throw tooLate(connection);
    c.expectMarkup();
    return this.#begin(connection).core.page;
  }

  /** The room of this name. It needs no setting up, and costs nothing while no page is in it. */
  room<Message = unknown, Presence = Record<string, unknown>>(name: string): Room<Message, Presence> {
    return new Room(this.registry.rooms, name);
  }

  /** The `page.visitor` of a request's browser, if it has opened a live page. */
  visitor(c: Connection<object>): string | undefined {
    const secret = secretOf(c as Connection, this.registry.settings.cookieName);
    return secret && visitorOf(secret);
  }

  /**
   * Closes all of a visitor's pages, in every process. Give it a `page.visitor`, or a request of theirs.
   *
   * @example
   * route("POST /logout", (c) => { session.closeVisitor(c); c.deleteCookie("login"); c.redirect("/"); });
   */
  closeVisitor(visitor: string | Connection<object> | undefined): void {
    const name = typeof visitor === "object" ? this.visitor(visitor) : visitor;
    if (name !== undefined) this.registry.closeVisitor(name);
  }

  override async onStart(server: Server): Promise<void> {
    server.seals.fallback = this.registry.settings.secret;
    if (this.#servers++ > 0) return;
    this.#polling = undefined;
    if (server.worker) {
      const { Placement, primaryStore } = await import("./workers/placement.ts");
      this.registry.placement = new Placement(this.registry, server.worker);
      if (this.#picksStore) this.registry.store = primaryStore(server.worker);
    }
    await this.registry.start(server);
  }

  /** @internal */
  override async onDrain(deadline: number): Promise<void> {
    if (this.#servers === 1) await this.registry.drain(deadline);
  }

  override async onStop(): Promise<void> {
    if (--this.#servers === 0) await this.registry.stop();
  }

  override onRequest(c: Connection): undefined;
  override onRequest(c: Connection): Promise<undefined> | undefined {
    if (isForUpstream(c)) return;
    const isRevival = c.headers[REVIVAL_HEADER] !== undefined;
    if (!isRevival && (c.method !== "POST" || c.path !== SOCKET_PATH)) return void serveClient(c);
    const taking = isRevival ? this.registry.door.take(c) : takeFarewell(this.registry, c);
    // The public signature gives nothing, so a subclass may call this and drop the promise.
    taking?.catch(ignore);
    return taking;
  }

  /** @internal */
  override writerFor(c: Connection, plain: PageWriter): MarkupWriter {
    return new AnswerWriter({
      plain,
      mayBeEdited: c.server.extensions.hooks.onRender[0] !== this,
      hasPage: () => this.#responses.has(c),
      isRevival: () => REVIVAL in c.locals,
      goLive: (chunk, views) => (this.#responses.get(c) ?? this.#begin(c)).takeOver(chunk, views),
      openViews: () => this.#openViews(c),
    });
  }

  override onRender(c: Connection, rendering: Rendering): void {
    const { writer, html, first } = rendering;
    // A Session that was added while an answer was being streamed has no part in it.
    if (!(writer instanceof AnswerWriter)) return;
    const { chunk } = writer;
    let response = this.#responses.get(c);
    if (writer.isUndecided && !first) return;
    if (writer.isUndecided && response === undefined) {
      const reservation = new Reservation(c, this.registry.settings);
      reservation.setHeaders();
      this.#reservations.set(c, reservation);
      return;
    }
    // A hook has asked for the page, so this chunk is all of it, and the parts follow as patches.
    if (writer.isUndecided) Object.assign(rendering, { last: true });
    if (response === undefined && rendering.hasCallbacks) {
      if (!first) throw tooLate(c);
      response = this.#begin(c);
    }
    if (response)
      response.render(
        rendering,
        chunk ?? writer.writeLive(rendering.last),
        chunk && html !== chunk.offered ? html : undefined,
        writer.views,
      );
    // Another extension has taken charge of the callbacks.
    else if (chunk) rendering.html = addAssets(withoutNumbers(html), assetsOf(chunk.out));
  }

  override async onUpgrade(c: Connection, socket: Duplex, head: Buffer): Promise<boolean> {
    if (c.path !== SOCKET_PATH || isForUpstream(c)) return false;
    if (await this.registry.placement?.forwardUpgrade(c, socket, head)) return true;
    this.#acceptor.open(c, socket, head);
    return true;
  }

  /** @internal */
  override carrierFor(c: Connection): (() => Promise<void>) | undefined {
    if (c.method !== "POST" || c.path !== POLL_PATH || isForUpstream(c)) return undefined;
    return async () => {
      if (this.#servers === 0 && !this.#polling) return c.respond("", { status: 503 });
      this.#polling ??= import("./polling/polling.ts").then(
        ({ Polling }) => new Polling(this.registry, this.#acceptor),
      );
      return (await this.#polling).take(c);
    };
  }

  #openViews(c: Connection): PageViews {
    const revival = (c.locals as { [REVIVAL]?: Revival })[REVIVAL];
    const views = new PageViews({
      limit: this.limits.state,
      inherited: this.#responses.get(c)?.inherited ?? revival?.views,
      openPage: () => (this.#mayGoLive(c) ? this.page(c) : undefined),
      report: this.#report,
    });
    c.onEnd(() => this.#responses.get(c)?.core.views === views || views.end());
    return views;
  }

  #mayGoLive(c: Connection): boolean {
    return (
      !c.headersSent || this.#responses.has(c) || (this.#reservations.has(c) && !c.reply.raw.writableEnded)
    );
  }

  #begin(c: Connection): PageResponse {
    const response = new PageResponse(this.registry, c, this.#reservations.get(c));
    this.#responses.set(c, response);
    return response;
  }
}

function tooLate(c: Connection): ToolipsError {
  return new ToolipsError(
    "PAGE_TOO_LATE",
    `The route ${describe(c.route?.pattern ?? c.path)} flushed before its page was live. Call session.page(c) before the first c.flush().`,
  );
}
