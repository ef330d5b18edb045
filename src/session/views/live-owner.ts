// Expansion on a live page: each view's call finds its instance, which runs only if it must.
import type { Markup } from "../../components/element/markup.ts";
import type { Content, Servable } from "../../components/element/servable.ts";
import { enter, TOP, tagOf } from "../../components/html/nesting.ts";
import type { RenderContext, Scope, Skipper } from "../../components/render/expand.ts";
import { choose } from "../../components/render/special-content.ts";
import { ViewRun } from "../../components/render/view-run.ts";
import { forgetReads, restoreReads } from "../../components/state/readers.ts";
import type { Surroundings } from "../../components/view/identity.ts";
import type { Props } from "../../components/view/instance.ts";
import { BY_ORDER, type Key, namesakes, Owner, type Placed, twins } from "../../components/view/owner.ts";
import { BOUNDARY } from "../../components/view/scope.ts";
import { ViewCall } from "../../components/view/view.ts";
import { DAMAGED, FREE, GONE, LiveView, MOVED, type ViewsOfPage, watching } from "./live-view.ts";
import { areSameProps, compareProps, DOUBTFUL, RENEWED } from "./same-props.ts";
import { viewFailure } from "./view-failure.ts";

/** One expansion on a page. */
export interface Pass {
  readonly views: ViewsOfPage;
  /** The view whose own code threw last. */
  thrower?: { readonly view: LiveView; readonly error: unknown };
  /** Whether any view of the page must run again. */
  hasOutdated(): boolean;
  isOutdated(view: LiveView): boolean;
  /** Whether a callback fails if this view does. */
  blames(view: LiveView): boolean;
  onRun(view: LiveView): void;
  /** Takes a view's elements from where a modifier has moved them. */
  recall(view: LiveView): void;
}

/** The key of the scope's entry for a `select`, whose value is that of the select, as JSON. */
const CHOSEN: object = {};
const SELECT = tagOf("select");
/** What stands for a view that has joined the ViewRun before it, and so needs no place of its own. */
const JOINED: Content[] = [];
/** How far ahead among the views of the last run one is always looked for. */
const NEAR = 16;

let runs = 0;

/** One run of an instance, or content from a route or a modifier, as the owner of the views in it. */
export class LiveOwner extends Owner implements Skipper {
  declare readonly instance: LiveView | undefined;
  readonly #pass: Pass;
  readonly #number = ++runs;
  /** The views of the last run, most of which come again in the same order. */
  readonly #before: readonly LiveView[];
  /** Set for content that is added to what is there. It numbers the views that have no key. */
  readonly #added: (() => string) | undefined;
  readonly #placed: LiveView[] = [];
  #next = 0;
  /** How many of them have come out of order. */
  #misses = 0;
  #last:
    | { readonly run: ViewRun<LiveView>; readonly depth: number; readonly around: Surroundings }
    | undefined;

  constructor(pass: Pass, instance: LiveView | undefined, depth: number, path = "", added?: () => string) {
    super(instance, depth, path);
    this.#pass = pass;
    this.#before = instance?.children ?? [];
    this.#added = added;
  }

  override place(
    call: Placed,
    context: RenderContext,
    depth: number,
    previous?: Content,
  ): Servable | Content[] {
    const last = this.#last?.run === previous && this.#last?.depth === depth ? this.#last : undefined;
    const around = last?.around ?? this.surroundings(context, depth);
    context.placed = undefined;
    if (around.isInert) return super.place(call, context, depth);
    let { scope } = context;
    if (around.select) {
      const value = around.select.get("value");
      scope = {
        key: CHOSEN,
        value: value == null ? undefined : JSON.stringify([value].flat().map(String)),
        outer: scope,
      };
    }
    const view = this.#instanceFor(call, around.path, scope, context, depth);
    const maySkip = this.#next < this.#before.length && this.canRunAgain && !watching.watcher;
    if (last) last.run.views.push(view);
    else this.#last = { run: new ViewRun([view]), depth, around };
    const result = last ? JOINED : (this.#last?.run as Servable);
    context.placed = maySkip ? result : undefined;
    return result;
  }

  /** What `place` would do for each, in one loop. That saves each row of a long list 40 ns of 175. */
  skip(all: readonly Content[], from: number): number {
    const [before, placed, number] = [this.#before, this.#placed, this.#number];
    const first = placed[placed.length - 1] as LiveView;
    const { definition } = first;
    const views = this.#last?.run.views as LiveView[];
    const mayBeOutdated = this.#pass.hasOutdated();
    const scratch: unknown[] = [];
    const renewed: LiveView[] = [];
    const oldProps: Props[] = [];
    let { path, scope } = first;
    let next = this.#next;
    let at = from;
    for (; at < all.length && next < before.length; at++, next++) {
      const one = all[at];
      const call = one instanceof ViewCall ? one : (one as Markup).soleView;
      const view = before[next] as LiveView;
      if (!(call instanceof ViewCall) || call.definition !== definition || view.definition !== definition)
        break;
      if (view.flags & (GONE | MOVED | DAMAGED) || view.placedIn === number || view.path !== path) break;
      if (view.scope !== scope && !isSameScope(view.scope, scope)) break;
      const verdict = compareProps(call.props, view.props, scratch);
      if (verdict === DOUBTFUL || (mayBeOutdated && this.#pass.isOutdated(view))) break;
      const { key } = call.props;
      if (key == null ? !this.takeOrder(view.key) : key !== view.key) break;
      if (verdict === RENEWED) {
        renewed.push(view);
        oldProps.push(view.props);
        view.props = call.props;
      }
      // The next row most likely has these very ones, which compare at once.
      ({ path, scope } = view);
      view.placedIn = number;
      placed.push(view);
      views.push(view);
    }
    this.#next = next;
    if (renewed.length > 0) this.#restoreOnRollback(renewed, oldProps);
    return at;
  }

  /** If the run is undone, its listeners must go with it: they may be about data that the page never showed. */
  #restoreOnRollback(views: readonly LiveView[], props: readonly Props[]): void {
    this.#pass.views.transaction.onRollback(() => {
      for (const [index, view] of views.entries()) view.props = props[index] as Props;
    });
  }

  override attempt(part: () => Content[]): Content[] {
    const { length } = this.#placed;
    try {
      return this.#pass.views.transaction.atomically(part);
    } catch (error) {
      for (const view of this.#placed.splice(length)) view.placedIn = 0;
      throw error;
    }
  }

  override contain(error: unknown): () => void {
    const view = this.instance as LiveView;
    view.logOnce(viewFailure(throwerOf(this.#pass, error) ?? view, error));
    return () => view.outdate();
  }

  /** Runs the instance, and lets go the views that its output no longer has. */
  runLive(context: RenderContext): void {
    const view = this.instance as LiveView;
    const { views } = this.#pass;
    const { children, output, extras } = view;
    const used = extras?.used;
    const reads = forgetReads(view);
    const makeDueAgain = views.excuse(view);
    views.transaction.onRollback(() => {
      Object.assign(view, { children, output });
      if (view.extras) view.extras.used = used;
      if (!view.isGone) restoreReads(view, reads);
      makeDueAgain?.();
    });
    if (view.flags & DAMAGED) view.mark(DAMAGED, false);
    if (extras?.shownProps) view.setShownProps(undefined);
    if (used) extras.used = undefined;
    this.#pass.onRun(view);
    try {
      view.output = this.#withChoice(view, this.run(context, view));
    } catch (error) {
      if (throwerOf(this.#pass, error) === undefined) this.#pass.thrower = { view, error };
      throw error;
    }
    view.children = this.#placed.length > 0 ? this.#placed : undefined;
    for (const child of this.#before) {
      if (child.placedIn === this.#number) continue;
      if (child.flags & MOVED) this.#pass.recall(child);
      child.leave();
    }
  }

  /** In a `select`, its value picks among the options that a view gives. */
  #withChoice(view: LiveView, output: Content[]): Content[] {
    const chosen = view.provided(CHOSEN);
    if (chosen !== undefined) view.noteUse(CHOSEN);
    if (chosen?.value === undefined) return output;
    return choose(output, JSON.parse(chosen.value as string), SELECT, enter(SELECT, TOP, 0), 0);
  }

  #instanceFor(
    call: Placed,
    newPath: string,
    scope: Scope | undefined,
    context: RenderContext,
    depth: number,
  ): LiveView {
    const { views } = this.#pass;
    let view = this.#before[this.#next];
    // The text that is known is hashed already, and from here on compares at once.
    const path = view?.path === newPath ? view.path : newPath;
    let key = this.keyOf(call, path);
    if (this.#added && call.props.key == null) key = `${BY_ORDER}+${this.#added()}`;
    if (view?.key === key && view.path === path && view.definition === call.definition && !view.isGone)
      this.#next++;
    else view = this.#find(call, path, key);
    if (view === undefined) {
      const identity = this.identityOf(call, path, key);
      const made = new LiveView(
        views,
        call.definition,
        this.instance,
        identity,
        path,
        key,
        call.props,
        scope,
      );
      if (!this.canRunAgain) made.flags |= FREE;
      views.instances.set(identity, made);
      views.transaction.onRollback(() => made.end());
      this.#claim(made);
      new LiveOwner(this.#pass, made, depth + 1).runLive(context);
      return made;
    }
    if (view.placedIn === this.#number || this.#added) throw twins(call, key);
    this.#claim(view);
    if (view.flags & MOVED) this.#pass.recall(view);
    this.#update(view, call.props, scope, context, depth);
    return view;
  }

  #find(call: Placed, path: string, key: Key): LiveView | undefined {
    const view = this.#pass.views.instances.get(this.identityOf(call, path, key));
    if (view === undefined) return undefined;
    if (view.definition !== call.definition) throw namesakes(call.definition);
    // After some that were removed, the others are in order again. A search of all for each would be quadratic.
    const misses = ++this.#misses;
    const isPowerOfTwo = (misses & (misses - 1)) === 0;
    const [from, to] = isPowerOfTwo ? [0, undefined] : [this.#next, this.#next + NEAR];
    const at = this.#before.slice(from, to).indexOf(view);
    if (at >= 0) this.#next = from + at + 1;
    return view;
  }

  #claim(view: LiveView): void {
    view.placedIn = this.#number;
    this.#placed.push(view);
  }

  #update(
    view: LiveView,
    props: Props,
    scope: Scope | undefined,
    context: RenderContext,
    depth: number,
  ): void {
    const pass = this.#pass;
    const { transaction } = pass.views;
    const { props: oldProps, scope: oldScope } = view;
    const scopeChanged = scope !== oldScope && !isSameScope(scope, oldScope);
    const mustRun = pass.isOutdated(view) || (view.flags & DAMAGED) !== 0 || !areSameProps(props, oldProps);
    if (props !== oldProps || scopeChanged)
      transaction.onRollback(() => Object.assign(view, { props: oldProps, scope: oldScope }));
    view.props = props;
    view.scope = scope;
    if (scopeChanged) for (const child of view.children ?? []) outdateUsers(child);
    const run = (): void => new LiveOwner(pass, view, depth + 1).runLive(context);
    if (!mustRun && !(scopeChanged && view.usedChanged))
      watching.watcher?.skipped(view, (one) => pass.isOutdated(one));
    else if (pass.blames(view) || view.provided(BOUNDARY)) run();
    else this.#runAlone(view, oldProps, run);
  }

  /** Runs a view whose failure is nobody else's. */
  #runAlone(view: LiveView, oldProps: Props, run: () => void): void {
    const pass = this.#pass;
    try {
      pass.views.transaction.atomically(run);
      if (view.extras) view.extras.logged = undefined;
    } catch (error) {
      // It keeps its last output with the listeners of that, and the others go on.
      pass.views.excuse(view);
      view.onDamaged();
      view.setShownProps(view.extras?.shownProps ?? oldProps);
      view.logOnce(viewFailure(throwerOf(pass, error) ?? view, error));
    }
  }
}

/** The view whose own code threw this. */
export function throwerOf({ thrower }: Pass, error: unknown): LiveView | undefined {
  return thrower !== undefined && thrower.error === error ? thrower.view : undefined;
}

function outdateUsers(view: LiveView): void {
  if (view.usedChanged) view.outdate();
  for (const child of view.children ?? []) outdateUsers(child);
}

function isSameScope(one: Scope | undefined, other: Scope | undefined): boolean {
  if (one === undefined || other === undefined) return one === other;
  return one.key === other.key && Object.is(one.value, other.value) && isSameScope(one.outer, other.outer);
}
