import type { Content } from "../../components/element/servable.ts";
import { expand, outermostScope, RenderContext } from "../../components/render/expand.ts";
import type { Cell } from "../../components/state/cell.ts";
import type { Source } from "../../components/state/readers.ts";
import type { KeyWrite, Splice, Tree } from "../../components/state/tree.ts";
import type { PageDocument } from "../document/page-document.ts";
import type { SoleElement } from "../mirror/content.ts";
import type { MirrorNode } from "../mirror/node.ts";
import type { BrowserEvent } from "../socket/messages.ts";
import type { TaskQueue } from "../task-queue.ts";
import { type Participant, Transaction } from "../transaction.ts";
import { BLAMED, type DueOwner, DueViews, depthOf, LASTING } from "./due-views.ts";
import { LiveOwner } from "./live-owner.ts";
import type { LiveView } from "./live-view.ts";
import type { PageServices } from "./mounts.ts";
import { insertParts, placeOf, setChildren, setElement } from "./output/placing.ts";
import { PageWorkHost } from "./work-host.ts";
import { OutsideChanges } from "./writes/outside-changes.ts";
import { OwnWrites } from "./writes/own-writes.ts";
import { SavedState } from "./writes/saved-state.ts";
import { failTask } from "./writes/task-writes.ts";
import { type Turn, ViewTurns } from "./writes/view-turns.ts";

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

/** The views of one page. It keeps their instances and state, and is their part in each transaction. */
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
  readonly #turns = new ViewTurns();
  readonly #outside = new OutsideChanges(this.#due, this);
  #added = 0;
  /** The `documentHolder` for modifiers' content, until a view that gives the document runs again. */
  #knownHolder: LiveView | undefined;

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
    return this.#turns.current?.event;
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
    return this.#outside.isScheduled || works.some((work) => work?.isRunning);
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
    if (this.#due.all.length > 0) this.#outside.schedule(this.#page);
  }

  /** The page has ended, or there never was one. */
  end(): void {
    this.#host = undefined;
    for (const view of [...(this.#turns.current?.left ?? []), ...this.instances.values()]) view.end();
  }

  beginTurn(event: BrowserEvent | undefined, transaction: Transaction, isUnderWay = false): void {
    this.#turns.begin(event, isUnderWay);
    transaction.join(this);
  }

  /** Runs the turn's callback, so that its writes are known as its own. */
  follow<T>(callback: () => T): T {
    if (this.event && !this.#page?.lacksData) this.#saved?.dropUnclaimed(this.instances);
    return this.#turns.follow(callback);
  }

  disown(): (() => void) | undefined {
    return this.#turns.disown();
  }

  get takesWrites(): boolean {
    return !this.#turns.isOverdue;
  }

  endTurn(): void {
    this.#turns.end();
  }

  settle(): void {
    this.#due.settle();
  }

  /** If a callback's own code is running, the views that it has made due run now. */
  catchUp(): void {
    if (this.#turns.isOwn) this.settle();
  }

  prepare(): void {
    this.settle();
  }

  commit(): void {
    const turn = this.#turns.current as Turn;
    turn.writes = undefined;
    turn.ran = [];
    turn.left = [];
  }

  /** The mirror is as it was at the last commit. What is due afterwards is no longer the callback's doing. */
  rollback(): void {
    const { writes, ran, left } = this.#turns.current as Turn;
    const { lasting } = this.#due;
    writes?.undo();
    this.#due.clear();
    // While a view followed what an undone run had read, or had left, it may have missed a change that stays.
    for (const view of [...lasting, ...ran, ...left]) if (!view.isGone) this.#due.add(view, LASTING);
    this.commit();
  }

  outdate(view: LiveView, source?: Source): void {
    const isOwn = this.#turns.isOwn;
    const isUndone = isOwn && (source === undefined || (source as Cell).tree.keeper === this);
    this.#due.add(view, (isOwn ? BLAMED : 0) | (isUndone ? 0 : LASTING));
    if (!isOwn && !this.#due.isSettling) this.#outside.schedule(this.#page);
  }

  excuse(view: LiveView): (() => void) | undefined {
    return this.#due.excuse(view);
  }

  onRun(view: LiveView): void {
    this.#turns.current?.ran.push(view);
  }

  forgetHolder(): void {
    this.#knownHolder = undefined;
  }

  onLeave(view: LiveView): void {
    this.#turns.current?.left.push(view);
  }

  apart(run: () => void): void {
    this.#turns.apart(run);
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
    const turn = this.#turns.current;
    if (turn && this.#turns.isOwn) {
      turn.writes ??= new OwnWrites();
      turn.writes.note(cell, change);
      return;
    }
    turn?.writes?.noteForeign(cell, change);
    // No view may have read it, but it is to be saved.
    if (cell.tree.kind === "state" && (this.#saved?.hasChanges || this.#saved?.needsWhole))
      this.#outside.schedule(this.#page);
  }

  refuse(error: unknown): void {
    if (this.#turns.isOwn || this.#turns.isApart || this.#page === undefined) throw error;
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
}
