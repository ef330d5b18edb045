import { AsyncLocalStorage } from "node:async_hooks";
import { ToolipsError } from "../../base/error.ts";
import type { Content } from "../../components/element/servable.ts";
import { expand, outermostScope, RenderContext } from "../../components/render/expand.ts";
import type { Cell, KeyWrite, Splice, Tree } from "../../components/state/cell.ts";
import { type Source, whileRendering } from "../../components/state/readers.ts";
import type { PageDocument } from "../document/page-document.ts";
import type { SoleElement } from "../mirror/content.ts";
import type { MirrorNode } from "../mirror/node.ts";
import { runAs } from "../overdue-writes.ts";
import type { BrowserEvent } from "../socket/messages.ts";
import type { TaskQueue } from "../task-queue.ts";
import { type Participant, Transaction } from "../transaction.ts";
import { cascade, LONGEST_CASCADE } from "./cascade.ts";
import { BLAMED, type DueOwner, DueViews, depthOf, LASTING } from "./due-views.ts";
import { LiveOwner } from "./live-owner.ts";
import type { LiveView, PageServices } from "./live-view.ts";
import { OwnWrites } from "./own-writes.ts";
import { insertParts, placeOf, setChildren, setElement } from "./placing.ts";
import { SavedState } from "./saved-state.ts";
import { failTask } from "./task-writes.ts";
import { PageWorkHost } from "./work-host.ts";

/** What views need of their page, once that has started. */
export interface ViewsPage extends PageServices {
  readonly page: unknown;
  readonly route: string;
  readonly incarnation: string;
  readonly basePath: string;
  /** Whether it was revived, and slow data may yet bring views that have saved state. */
  readonly lacksData: boolean;
  readonly document: PageDocument;
  readonly transaction: Transaction;
  readonly queue: TaskQueue;
}

/** What views need from the start, when it is not yet known whether there will be a page. */
export interface ViewsHost {
  readonly limit: number;
  /** The state that a revival brings. */
  readonly inherited?: Readonly<Record<string, unknown>> | undefined;
  /** Makes the answer a live page, and gives that. */
  readonly openPage?: () => unknown;
  readonly report: (error: unknown) => void;
}

/** A callback's turn. */
interface Turn {
  readonly event: BrowserEvent | undefined;
  /** False if the callback began before the page had views. Then `turns` marks the code that is not its own. */
  followed: boolean;
  /** Whether it keeps `turns` on. */
  counted: boolean;
  /** It has timed out, and its code still runs. */
  isOverdue?: boolean;
  writes: OwnWrites | undefined;
  /** The views that have run since the last commit. */
  ran: LiveView[];
  /** Those that have left since, and end at the next. */
  left: LiveView[];
}

/** Says which callback's code is running, after an `await` too. It slows every promise, so it is on only while one runs. */
const turns = new AsyncLocalStorage<Turn | undefined>();
let following = 0;

/** The views of one page. It tells a callback's own writes from others', and gives changes from outside a turn. */
export class PageViews implements DueOwner, Participant {
  readonly instances = new Map<string, LiveView>();
  /** The route's content, kept only if a view gives the document. */
  content: Content[] | undefined;
  #host: ViewsHost | undefined;
  readonly #limit: number;
  readonly #report: (error: unknown) => void;
  #page: ViewsPage | undefined;
  /** The transaction of the route's render, until the page starts. */
  #first: Transaction | undefined;
  #saved: SavedState | undefined;
  readonly #due: DueViews = new DueViews(this);
  #turn: Turn | undefined;
  #added = 0;
  /** The `documentHolder` for modifiers' content, until a view that gives the document runs again. */
  #knownHolder: LiveView | undefined;
  #isApart = false;
  #scheduled = false;
  /** How many turns in a row have each caused the next, up to the one that is scheduled. */
  #depth = 0;

  constructor(host: ViewsHost, page?: ViewsPage) {
    this.#host = page ? undefined : host;
    this.#limit = host.limit;
    this.#report = host.report;
    this.#page = page;
    this.#first = page ? undefined : new Transaction();
    if (host.inherited) this.#saved = new SavedState(this, host.limit, host.inherited);
  }

  get transaction(): Transaction {
    return this.#first ?? (this.#page as ViewsPage).transaction;
  }

  get document(): PageDocument {
    return (this.#page as ViewsPage).document;
  }

  get route(): string | undefined {
    return this.#page?.route;
  }

  get event(): BrowserEvent | undefined {
    return this.#turn?.event;
  }

  get page(): unknown {
    return this.#page?.page ?? this.#host?.openPage?.();
  }

  get services(): PageServices | undefined {
    return this.#page;
  }

  get workHost(): PageWorkHost {
    return new PageWorkHost(this);
  }

  /** Whether a load, a task or a deferred part is running, or has yet to show what it did. */
  get isBusy(): boolean {
    const works = [...this.instances.values()].flatMap(({ extras }) => [
      ...(extras?.works?.all ?? []),
      extras?.deferred,
    ]);
    return this.#scheduled || works.some((work) => work?.isRunning);
  }

  get hasTasks(): boolean {
    const tasks = [...this.instances.values()].flatMap(({ extras }) => [
      ...(extras?.works?.tasks.values() ?? []),
    ]);
    return tasks.some(({ isRunning }) => isRunning);
  }

  get saved(): SavedState {
    this.#saved ??= new SavedState(this, this.#limit);
    return this.#saved;
  }

  /** There is none while no view has had state. */
  get savedIfAny(): SavedState | undefined {
    return this.#saved;
  }

  /** The innermost view that gives the document. */
  get documentHolder(): LiveView | undefined {
    let holder: LiveView | undefined;
    for (const view of this.instances.values())
      if (view.holdsDocument && depthOf(view) >= depthOf(holder)) holder = view;
    return holder;
  }

  /** The owner of a route's or a modifier's content. With `adds`, that content replaces nothing. */
  ownerAt(owner: LiveView | undefined, path: string, adds: boolean): LiveOwner {
    // A revival does not repeat what modifiers added, so a later addition must not get the identity of an earlier one.
    const next = (): string => `${++this.#added}${this.#page?.incarnation ?? ""}`;
    return new LiveOwner(this.#due.pass(true), owner, 0, path, adds ? next : undefined);
  }

  /** Makes an element, or its children, equal to a modifier's content that has views in it. */
  update(node: MirrorNode, next: Content[] | SoleElement): void {
    this.transaction.atomically(() => {
      if (Array.isArray(next)) return setChildren(this, node, this.#expandAt(node, next, false, false));
      const [element] = this.#expandAt(node, [next.content], true, false);
      setElement(this, node, element as Content, next.tag);
    });
  }

  /** Adds a modifier's content that has views in it. */
  insert(node: MirrorNode, index: number, content: Content[]): void {
    const { transaction } = this;
    transaction.atomically(() =>
      transaction.record(
        insertParts(this.document.mirror, node, index, this.#expandAt(node, content, false, true)),
      ),
    );
  }

  /** Runs a view before the page has started, and gives its output, which is also kept for the page. */
  runAlone(view: LiveView, context: RenderContext): Content[] {
    this.transaction.atomically(() => new LiveOwner(this.#due.pass(true), view, 0).runLive(context));
    return view.output as Content[];
  }

  /** All of the page has been rendered, and the views in it mount. */
  start(page: ViewsPage): void {
    const first = this.#first as Transaction;
    this.#page = page;
    this.#first = this.#host = undefined;
    first.commit();
    if (this.#due.all.length > 0) this.#schedule();
  }

  /** The page has ended, or there never was one. */
  end(): void {
    this.#host = undefined;
    for (const view of [...(this.#turn?.left ?? []), ...this.instances.values()]) view.end();
  }

  beginTurn(event: BrowserEvent | undefined, transaction: Transaction, isUnderWay = false): void {
    if (isUnderWay) following++;
    this.#turn = { event, followed: false, counted: isUnderWay, writes: undefined, ran: [], left: [] };
    transaction.join(this);
  }

  /** Runs the turn's callback, so that its writes are known as its own. */
  follow<T>(callback: () => T): T {
    const turn = this.#turn as Turn;
    if (turn.event && !this.#page?.lacksData) this.#saved?.dropUnclaimed(this.instances);
    turn.followed = turn.counted = true;
    following++;
    return turns.run(turn, callback);
  }

  /** Drops what the turn's callback writes from now on, until the result is called. */
  disown(): (() => void) | undefined {
    const turn = this.#turn;
    if (!turn?.followed) return undefined;
    turn.isOverdue = true;
    following++;
    return () => {
      turn.isOverdue = false;
      if (--following === 0) turns.disable();
    };
  }

  get takesWrites(): boolean {
    return turns.getStore()?.isOverdue !== true || this.#isOwn;
  }

  endTurn(): void {
    if (this.#turn?.counted && --following === 0) turns.disable();
    this.#turn = undefined;
  }

  settle(): void {
    this.#due.settle();
  }

  /** If a callback's own code is running, the views that it has made due run now. */
  catchUp(): void {
    if (this.#isOwn) this.settle();
  }

  prepare(): void {
    this.settle();
  }

  commit(): void {
    Object.assign(this.#turn as Turn, { writes: undefined, ran: [], left: [] });
  }

  /** The mirror is as it was at the last commit. What is due afterwards is no longer the callback's doing. */
  rollback(): void {
    const { writes, ran, left } = this.#turn as Turn;
    const { lasting } = this.#due;
    writes?.undo();
    this.#due.clear();
    // While a view followed what an undone run had read, or had left, it may have missed a change that stays.
    for (const view of [...lasting, ...ran, ...left]) if (!view.isGone) this.#due.add(view, LASTING);
    this.commit();
  }

  outdate(view: LiveView, source?: Source): void {
    const isOwn = this.#isOwn;
    const isUndone = isOwn && (source === undefined || (source as Cell).tree.keeper === this);
    this.#due.add(view, (isOwn ? BLAMED : 0) | (isUndone ? 0 : LASTING));
    if (!isOwn && !this.#due.isSettling) this.#schedule();
  }

  excuse(view: LiveView): (() => void) | undefined {
    return this.#due.excuse(view);
  }

  onRun(view: LiveView): void {
    this.#turn?.ran.push(view);
  }

  forgetHolder(): void {
    this.#knownHolder = undefined;
  }

  onLeave(view: LiveView): void {
    this.#turn?.left.push(view);
  }

  apart(run: () => void): void {
    const wasApart = this.#isApart;
    this.#isApart = true;
    try {
      // What it begins would otherwise inherit the turn of the callback that is running.
      const mark = this.#turn?.followed ? undefined : this.#turn;
      runAs(null, () =>
        whileRendering(undefined, undefined, following > 0 ? () => turns.run(mark, run) : run),
      );
    } finally {
      this.#isApart = wasApart;
    }
  }

  report(error: unknown): void {
    this.#report(error);
  }

  changed(cell: Cell, change: string | Splice): void {
    this.#saved?.note(cell, change);
  }

  checkSize(tree: Tree, size: number): void {
    this.#saved?.checkSize(tree, size);
  }

  counts(cell: Cell): boolean {
    return this.#saved?.counts(cell) === true;
  }

  wrote(cell: Cell, change: KeyWrite | Splice): void {
    const turn = this.#turn;
    if (turn && this.#isOwn) {
      turn.writes ??= new OwnWrites();
      turn.writes.note(cell, change);
      return;
    }
    turn?.writes?.noteForeign(cell, change);
    // No view may have read it, but it is to be saved.
    if (cell.tree.kind === "state" && (this.#saved?.hasChanges || this.#saved?.needsWhole)) this.#schedule();
  }

  refuse(error: unknown): void {
    if (this.#isOwn || this.#isApart || this.#page === undefined) throw error;
    if (!failTask(this, error)) this.report(error);
  }

  #expandAt(node: MirrorNode, content: Content[], beside: boolean, adds: boolean): Content[] {
    const { owner = this.content && this.#holderNow(), path } = placeOf(node, beside);
    const context = new RenderContext();
    context.owner = this.ownerAt(owner, path, adds);
    if (owner === undefined) context.scope = outermostScope(this.#page?.basePath ?? "");
    return expand(content, context);
  }

  /** A callback may add a view for each row, and must not go through all the others for each. */
  #holderNow(): LiveView | undefined {
    if (this.#knownHolder?.isGone === false) return this.#knownHolder;
    this.transaction.onRollback(() => this.forgetHolder());
    this.#knownHolder = this.documentHolder;
    return this.#knownHolder;
  }

  /** Whether the code that is running is the turn's callback. */
  get #isOwn(): boolean {
    const turn = this.#turn;
    return turn !== undefined && !this.#isApart && turn.followed === (turns.getStore() === turn);
  }

  /** Changes from outside a callback are gathered, and get a turn of their own. */
  #schedule(): void {
    this.#depth = Math.max(this.#depth, cascade.depth);
    if (this.#scheduled || this.#page === undefined) return;
    this.#scheduled = true;
    setImmediate(() =>
      this.#page?.queue.add({ type: "update", callback: () => this.#flush(), isViews: true }),
    );
  }

  #flush(): void {
    const depth = this.#depth;
    this.#scheduled = false;
    this.#depth = 0;
    cascade.begin(depth + 1);
    if (depth < LONGEST_CASCADE) return;
    const names = new Set(this.#due.all.map(({ name }) => name));
    this.#due.clear();
    const why = `On a page of ${this.#page?.route}, the views ${[...names].join(", ")} made one another run ${depth} times in a row, and were stopped. Look for a change of state in onMount, or in a promise that a render makes.`;
    this.report(new ToolipsError("VIEW_LOOP", why));
  }
}
