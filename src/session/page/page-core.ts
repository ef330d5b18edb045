import { guarded } from "../../base/promises.ts";
import type { Binding } from "../../components/events/binding.ts";
import type { Callback } from "../../components/modifier/component-modifier.ts";
import type { Connection } from "../../server/connection.ts";
import { PageDocument } from "../document/page-document.ts";
import type { MirrorOwner } from "../mirror/mirror.ts";
import { CLOSE_LEFT, CLOSE_RELOAD, CLOSE_RETRY } from "../protocol.ts";
import type { JoinOptions } from "../rooms/join-options.ts";
import type { Member } from "../rooms/rooms.ts";
import { sharedText } from "../shared-texts.ts";
import type { Hello } from "../socket/hello.ts";
import type { BrowserEvent } from "../socket/messages.ts";
import { Outbox } from "../socket/outbox.ts";
import { PageSocket, type SocketOwner } from "../socket/page-socket.ts";
import type { SavedViews } from "../stores/record-write.ts";
import type { SavedPage } from "../stores/records.ts";
import { type CallbackTask, type QueueOwner, TaskQueue } from "../task-queue.ts";
import { Receiver } from "../uploads/receiver.ts";
import type { UploadOwner } from "../uploads/transfer.ts";
import { PageViews, type ViewsPage } from "../views/page-views.ts";
import { CallbackRun } from "./callback-run.ts";
import type { BoundFields } from "./events/bound-fields.ts";
import { EventCounter } from "./events/event-counter.ts";
import type { Inheritance, PageHost } from "./host.ts";
import { Lifetime } from "./lifetime.ts";
import { Page } from "./page.ts";
import { RevivalWait } from "./revival-wait.ts";
import { listenOnRoot } from "./root-bindings.ts";
import { PageState } from "./state/state.ts";
import { Turns } from "./turns.ts";

/** How many times more tasks than `limits.events` may wait before the page is given up, to be revived. */
const BACKLOG_FACTOR = 10;

/**
 * The inside of a Page. It puts the parts together, and is what each of them knows as its owner. The parts
 * that an idle page can do without are made on first use.
 */
export class PageCore
  extends Turns
  implements Member, MirrorOwner, QueueOwner, SavedPage, SocketOwner, UploadOwner, ViewsPage
{
  readonly host: PageHost;
  /** What the app sees. */
  readonly page: Page;
  /** The pattern of the route that made the page. */
  readonly route: string;
  /** Names this run of the route, and owns the page's record. The first is the empty string. */
  readonly incarnation: string;
  /** How many revivals led to this incarnation, if any did. */
  declare readonly revivals: number | undefined;
  readonly document: PageDocument;
  readonly queue: TaskQueue = new TaskQueue(this);
  readonly outbox: Outbox;
  readonly socket: PageSocket = new PageSocket(this);
  readonly #isGet: boolean;
  #closed = false;
  #events: EventCounter | undefined;
  #lifetime: Lifetime | undefined;
  #state: PageState | undefined;
  /** Set once the user has edited a field that `model` binds. With `declare`, other pages have no slot for it. */
  declare boundFields: BoundFields | undefined;
  /** It is set once the visitor has left, while the last callbacks run. */
  declare isLeft: true | undefined;
  #views: PageViews | undefined;
  #uploads: Receiver | undefined;
  /** It is there while the page is being revived, or lacks data that the revival waited for. */
  #revival: RevivalWait | undefined;

  constructor(host: PageHost, c: Connection, id: string, visitor: string, inherited?: Inheritance) {
    super();
    this.host = host;
    this.outbox = new Outbox(host, c.reply.nonce);
    this.page = new Page(this, c, id, visitor);
    c.reply.heir = this;
    this.route = c.route?.pattern ?? c.path;
    this.#isGet = c.method === "GET";
    this.incarnation = inherited?.incarnation ?? "";
    this.document = new PageDocument(this, sharedText(c.url.href));
    this.#revival = inherited && new RevivalWait();
    if (inherited) this.revivals = inherited.revivals;
    if (inherited?.state) this.#state = new PageState(host.limits.state, inherited.state);
  }

  get id(): string {
    return this.page.id;
  }

  get visitor(): string {
    return this.page.visitor;
  }

  get basePath(): string {
    return this.host.server?.basePath ?? "";
  }

  get closed(): boolean {
    return this.#closed;
  }

  get events(): EventCounter {
    this.#events ??= new EventCounter();
    return this.#events;
  }

  /** The bytes of the events that wait. */
  get waitingBytes(): number {
    return this.#events?.waitingBytes ?? 0;
  }

  get lifetime(): Lifetime {
    this.#lifetime ??= new Lifetime();
    return this.#lifetime;
  }

  /** True while the page's route is running again for a socket that waits. */
  get reviving(): boolean {
    return this.#revival?.isAdmitted === false;
  }

  get lacksData(): boolean {
    return this.#revival?.isOver === false;
  }

  /** Whether its route could bring it back, were it given up now. */
  get isRevivable(): boolean {
    return this.#isGet && this.document.rendered && !this.reviving;
  }

  get state(): PageState | undefined {
    return this.#state;
  }

  /** They are there once the page has had a view. */
  get views(): PageViews | undefined {
    return this.#views;
  }

  get savedViews(): SavedViews | undefined {
    return this.#views?.savedIfAny;
  }

  /** Whether it has a record in the Store. */
  get isSaved(): boolean {
    return this.#state !== undefined || this.savedViews !== undefined;
  }

  get uploads(): Receiver {
    this.#uploads ??= new Receiver(this);
    return this.#uploads;
  }

  get backlog(): number {
    // One message or one moment may bring a task for each view.
    return this.host.limits.events * BACKLOG_FACTOR + 100 + (this.#views?.instances.size ?? 0);
  }

  /** Lets tasks run, now that all of the page has been rendered, with these views. */
  start(views: PageViews | undefined): void {
    this.#state?.keep();
    this.#views = views;
    if (this.closed) views?.end();
    else views?.start(this);
    if (!this.reviving) this.socket.expect(this.document.mirror.root.html);
    this.host.track(this);
    this.queue.start();
  }

  /** Lets go of the request that made the page, once that has been answered. */
  answered(): void {
    this.page.connection.release();
    if (this.outbox.nonce?.value === undefined) this.outbox.nonce = undefined;
  }

  /** Takes what a socket that asks for the page knows. */
  greet(c: Connection, visitor: string, hello: Hello): void {
    this.page.connection.refresh(c);
    this.page.visitor = visitor;
    this.socket.reserveFor(hello.tab);
    this.document.setHash(hello.hash);
  }

  /**
   * Has a revival wait for this, and for the turns that it has asked for by the time it settles, before the browser is
   * patched or its events run. On a page that is not being revived it does nothing.
   */
  holdRevival(work: PromiseLike<unknown>): void {
    this.#revival?.add(work);
  }

  /** Waits for all that `holdRevival` is given, within `limits.revival`. */
  async finishHolds(): Promise<void> {
    await this.#revival?.settled(this.queue, this.host.limits);
  }

  endRevival(): void {
    if (this.#revival?.isOver === false) this.#revival.isAdmitted = true;
    else this.#revival = undefined;
  }

  declareState(initial: object): object {
    this.#state ??= new PageState(this.host.limits.state);
    this.#state.declare(initial, this.transaction);
    return this.#state.values;
  }

  /** The views, for a modifier that brings the first. */
  openViews(event: BrowserEvent | undefined): PageViews {
    if (this.#views === undefined) {
      const { host } = this;
      this.#views = new PageViews({ limit: host.limits.state, report: (error) => host.report(error) }, this);
      this.#views.beginTurn(event, this.transaction, true);
    }
    return this.#views;
  }

  timer(milliseconds: number, callback: Callback, repeat: boolean): () => void {
    return this.lifetime.timer(this.queue, milliseconds, callback, repeat).stop;
  }

  listen(holder: object, bindings: readonly Binding[]): () => void {
    return listenOnRoot(this, holder, bindings);
  }

  join(holder: object, room: string, options: JoinOptions): () => void {
    if (!this.closed) this.host.rooms.join(this, room, options, holder);
    return () => this.host.rooms.leave(this, room, holder);
  }

  receive(event: BrowserEvent): void {
    const admitted = this.events.admit(event, this.host.limits, this.outbox);
    if (admitted) this.queue.add({ type: event.data.type ?? event.slot, event: admitted });
  }

  run(task: CallbackTask): Promise<void> | undefined {
    if (!task.event || !this.host.authorizes) return this.#start(task);
    const asking = this.host.authorize(this, "The page is no longer authorized.");
    return asking.then(() => (this.closed ? undefined : this.#start(task)));
  }

  override endTurn(): void {
    // A callback that outlives its page may have added views, or by failing have brought some back.
    if (this.closed) this.#views?.end();
    this.#views?.endTurn();
    super.endTurn();
  }

  weigh(): void {
    this.host.weigh(this);
  }

  /** Sends operations that are JSON already. `cause` is the event that they answer, or 0. */
  send(operations: string, cause = 0): void {
    if (!this.closed) this.outbox.push(operations, cause, this.host.limits.buffer);
  }

  /** Saves the state with the last event that it holds. It gives a promise only if it must wait. */
  save(event: number): Promise<void> | undefined {
    const isKept = this.isSaved && this.socket.tab !== undefined && !this.closed;
    return isKept ? this.host.records.save(this, event) : undefined;
  }

  get inRooms(): boolean {
    return this.host.rooms.has(this);
  }

  socketChanged(): void {
    this.host.track(this);
  }

  presenceChanged(): void {
    this.host.rooms.showPresence(this);
  }

  onTwin(what: "name" | "key", value: string): void {
    this.host.warnOfTwins(this.route, what, value);
  }

  onClose(callback: () => unknown): void {
    this.lifetime.onEnd(() => guarded(callback, (error) => this.host.report(error)));
  }

  fellBehind(): void {
    this.host.warn(
      `A page of ${this.route} fell too far behind (limits.events), so its route will run again.`,
    );
    this.abandon();
  }

  /** What the page holds can no longer be trusted. It is not revived, since that would run the same event again. */
  broke(error: unknown): void {
    this.host.report(error);
    this.end(CLOSE_RELOAD, "The page failed on the server.");
  }

  /** Ends the page after the tasks that run or wait. */
  endInTurn(code: number, reason: string): void {
    if (code === CLOSE_LEFT) {
      this.isLeft = true;
      this.running?.abort();
    }
    if (this.document.rendered) this.queue.add(() => this.end(code, reason));
    else this.end(code, reason);
  }

  /** Ends the page here, but keeps its record, so that the browser can revive it. */
  abandon(): void {
    this.end(...ABANDONED);
  }

  /** Ends the page at once. */
  end(code: number, reason: string): void {
    if (this.#closed) return;
    this.#closed = true;
    this.lifetime.end(() => {
      this.queue.stop();
      this.#revival?.end();
      this.running?.stopClock();
      this.socket.close(code, reason);
      this.host.rooms.leaveAll(this);
      this.host.forget(this, code !== CLOSE_RETRY);
      this.#views?.end();
      this.#uploads?.cancel();
      this.document.forgetAwaited();
      this.running?.abort();
    });
  }

  #start(task: CallbackTask): Promise<void> | undefined {
    const run = new CallbackRun(this, task);
    this.running = run;
    return run.start();
  }
}

/** How a page ends that may be revived. */
export const ABANDONED = [CLOSE_RETRY, "The page has left this process."] as const;
