import type { Content } from "../../components/element/servable.ts";
import type { Binding } from "../../components/events/binding.ts";
import type { Callback } from "../../components/modifier/component-modifier.ts";
import type { Scope } from "../../components/render/expand.ts";
import type { PlacedView } from "../../components/render/view-run.ts";
import type { Cell } from "../../components/state/cell.ts";
import {
  forgetReads,
  now,
  type Reader,
  type Rendering,
  restoreReads,
  type Source,
} from "../../components/state/readers.ts";
import type { Keeper, Tree } from "../../components/state/tree.ts";
import { type Definition, type Extras, Instance, type Props } from "../../components/view/instance.ts";
import type { Key } from "../../components/view/owner.ts";
import type { WorkHost } from "../../components/view/work/work.ts";
import type { MirrorNode, Part, Region } from "../mirror/node.ts";
import { NO_PARTS } from "../mirror/parts.ts";
import type { Transaction } from "../transaction.ts";
import { type MountHost, Mounts } from "./mounts.ts";
import { traceRun, viewRuns } from "./view-trace.ts";
import type { SavedState } from "./writes/saved-state.ts";

/** What an instance needs of the views of its page. */
export interface ViewsOfPage extends Keeper, MountHost {
  readonly instances: Map<string, LiveView>;
  readonly saved: SavedState;
  /** The Page. Asking for it while the route runs makes the page live. */
  readonly page: unknown;
  readonly workHost: WorkHost;
  /** An instance must run again. `source` is the state that says so, if any. */
  outdate(view: LiveView, source?: Source): void;
  /** An instance is no longer to run, or is now running. The result puts that back. */
  excuse(view: LiveView): (() => void) | undefined;
  /** An instance has left, and ends when the turn commits. */
  onLeave(view: LiveView): void;
  catchUp(): void;
}

interface LiveExtras extends Extras {
  mounts?: Mounts;
  /** The contexts that its last run used, with their values. */
  used?: Map<object, unknown> | undefined;
  /** While it shows an output older than its props, because a run has failed: the props of that output. */
  shownProps?: Props | undefined;
  /** The last error that was logged for it. */
  logged?: string | undefined;
}

/** Hears what views render and which are skipped. */
interface Watcher {
  rendered(view: LiveView, output: Content[], transaction: Transaction): void;
  skipped(view: LiveView, isOutdated: (view: LiveView) => boolean): void;
}

/** Only `toolips dev` has a watcher. */
export const watching: { watcher: Watcher | undefined } = { watcher: undefined };

export const GONE = 1;
/** A modifier has moved its elements to another parent. */
export const MOVED = 2;
/** A modifier has removed one of its elements, so it is not skipped. */
export const DAMAGED = 4;
/** A route or a modifier placed it, so no run will do so again. */
export const FREE = 8;
const DOCUMENT = 16;

/** An instance on a live page. It is also its own region of the mirror, since a long list has many. */
export class LiveView extends Instance implements Reader, Region, PlacedView, Rendering {
  declare readonly owner: LiveView | undefined;
  declare extras: LiveExtras | undefined;
  readonly path: string;
  readonly key: Key;
  sources: Source | Source[] | undefined = undefined;
  /** The views in its last output, in order. */
  children: readonly LiveView[] | undefined = undefined;
  output: Content[] | undefined = undefined;
  parts: readonly Part[] | MirrorNode = NO_PARTS;
  host: MirrorNode | undefined = undefined;
  /** The nesting bits of the place that it was written for. */
  within = -1;
  /** The number of the owner's run that last placed it. */
  placedIn = 0;
  flags = 0;
  readonly #views: ViewsOfPage;

  constructor(
    views: ViewsOfPage,
    definition: Definition,
    owner: LiveView | undefined,
    identity: string,
    path: string,
    key: Key,
    props: Props,
    scope: Scope | undefined,
  ) {
    super(definition, owner, identity, props, scope);
    this.#views = views;
    this.path = path;
    this.key = key;
  }

  get name(): string {
    return this.definition.name;
  }

  get isGone(): boolean {
    return (this.flags & GONE) !== 0;
  }

  override get isFree(): boolean {
    return (this.flags & FREE) !== 0;
  }

  get holdsDocument(): boolean {
    return (this.flags & DOCUMENT) !== 0;
  }

  override get page(): unknown {
    return this.#views.page;
  }

  override get signal(): AbortSignal {
    return this.isGone && this.extras?.abort === undefined ? AbortSignal.abort() : super.signal;
  }

  override render(): Content[] {
    if (viewRuns.hasSubscribers) traceRun(this, this.#views);
    const output = super.render();
    watching.watcher?.rendered(this, output, this.#views.transaction);
    return output;
  }

  override use(context: Parameters<Instance["use"]>[0]): unknown {
    const value = super.use(context);
    this.noteUse(context);
    return value;
  }

  override onMount(callback: () => unknown): void {
    super.onMount(callback);
    this.#mounts.add(callback);
  }

  override every(milliseconds: number, callback: Callback): { stop(): void } {
    return this.#mountsFor("every").every(milliseconds, callback);
  }

  override after(milliseconds: number, callback: Callback): { stop(): void } {
    return this.#mountsFor("after").after(milliseconds, callback);
  }

  override join(room: { name: string }, options: object = {}): this {
    this.#mountsFor("join").join(room.name, options);
    return this;
  }

  needPage(): void {}

  outdate(source?: Source): void {
    if (!this.isGone) this.#views.outdate(this, source);
  }

  /** Notes the value that a key of the scope has for it now. */
  noteUse(key: object): void {
    const extras = this.#extras();
    extras.used = (extras.used ?? new Map()).set(key, this.provided(key)?.value);
  }

  /** Whether something that it used has another value now. */
  get usedChanged(): boolean {
    for (const [key, value] of this.extras?.used ?? [])
      if (!Object.is(this.provided(key)?.value, value)) return true;
    return false;
  }

  holdDocument(): Content[] {
    this.flags |= DOCUMENT;
    return this.output ?? [];
  }

  takeOutput(): Content[] {
    const { output = [] } = this;
    this.output = undefined;
    return output;
  }

  /** Sets or clears flags until the transaction is rolled back. */
  mark(flags: number, on = true): void {
    const before = this.flags & flags;
    this.flags = on ? this.flags | flags : this.flags & ~flags;
    this.#views.transaction.onRollback(() => {
      this.flags = (this.flags & ~flags) | before;
    });
  }

  onMoved(moved: ReadonlySet<Region>, inPlace: boolean): void {
    const { owner } = this;
    const staysWithOwner =
      (owner !== undefined && moved.has(owner)) || (inPlace && owner?.host !== this.host);
    if (!staysWithOwner) this.mark(MOVED);
  }

  onDamaged(): void {
    this.mark(DAMAGED);
  }

  /** Sets the props that its output stands for, or with `undefined` the newest, until the transaction is rolled back. */
  setShownProps(props: Props | undefined): void {
    const extras = this.#extras();
    const before = extras.shownProps;
    extras.shownProps = props;
    this.#views.transaction.onRollback(() => {
      extras.shownProps = before;
    });
  }

  /** Logs an error, unless it is the one that was logged last. */
  logOnce(error: Error): void {
    const extras = this.#extras();
    if (extras.logged !== error.message) this.#views.report(error);
    extras.logged = error.message;
  }

  /** Takes it and the views in it off the page. What cannot be undone waits for the commit. */
  leave(): void {
    if (this.isGone) return;
    const { instances, transaction } = this.#views;
    const reads = forgetReads(this);
    const makeDueAgain = this.#views.excuse(this);
    this.flags |= GONE;
    instances.delete(this.identity);
    transaction.onRollback(() => {
      this.flags &= ~GONE;
      instances.set(this.identity, this);
      if (this.extras?.state) this.#views.saved.keep(this.identity, this.extras.state);
      restoreReads(this, reads);
      makeDueAgain?.();
    });
    transaction.onCommit(() => this.end());
    this.#views.onLeave(this);
    for (const child of this.children ?? []) child.leave();
  }

  /** Ends it for good: it left, its page ended, or the run that made it was undone. */
  override end(): void {
    const views = this.#views;
    this.flags |= GONE;
    if (views.instances.get(this.identity) === this) views.instances.delete(this.identity);
    views.excuse(this);
    forgetReads(this);
    this.children = this.output = undefined;
    const { state, mounts, abort } = this.extras ?? {};
    if (state && !views.saved.isUnclaimed(this.identity)) views.saved.release(this.identity, state);
    if (mounts === undefined && abort === undefined) return;
    views.apart(() => {
      mounts?.end();
      abort?.abort();
    });
  }

  protected override get listeners(): Props {
    return this.extras?.shownProps ?? this.props;
  }

  protected override addBindings(bindings: readonly Binding[]): this {
    this.#mountsFor("on").listen(bindings);
    return this;
  }

  override workHost(): WorkHost {
    return this.#views.workHost;
  }

  protected override openState(): Cell {
    const { saved, transaction } = this.#views;
    if (this.isGone) return super.openState();
    if (saved.isUnclaimed(this.identity)) transaction.onRollback(() => saved.giveBack(this.identity));
    return saved.open(this.identity, this.name);
  }

  protected override tree(kind: "state" | "local"): Tree {
    return super.tree(kind, kind === "local" ? this.#views : undefined);
  }

  #extras(): LiveExtras {
    this.extras ??= {};
    return this.extras;
  }

  get #mounts(): Mounts {
    const extras = this.#extras();
    extras.mounts ??= new Mounts(this, this.#views);
    return extras.mounts;
  }

  #mountsFor(method: string): Mounts {
    if (now.rendering !== undefined) throw this.outsideMount(method);
    return this.#mounts;
  }
}
