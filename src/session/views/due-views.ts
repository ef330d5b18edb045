import type { Content } from "../../components/element/servable.ts";
import { RenderContext } from "../../components/render/expand.ts";
import { BOUNDARY } from "../../components/view/scope.ts";
import { renders } from "../../server/tracing.ts";
import type { MirrorNode } from "../mirror/node.ts";
import { crowdsIn } from "./crowds.ts";
import { LiveOwner, type Pass, throwerOf } from "./live-owner.ts";
import type { LiveView, ViewsOfPage } from "./live-view.ts";
import { recall, refreshDocument, refreshView, refreshViews, type Scene } from "./output/refresh.ts";
import { viewFailure } from "./view-failure.ts";

/** The callback's own write made it due, so the callback fails if it does. */
export const BLAMED = 1;
/** It is due whatever becomes of the callback. */
export const LASTING = 2;

/** What running views needs of their page. */
export interface DueOwner extends ViewsOfPage, Scene {
  readonly route: string | undefined;
  readonly content: Content[] | undefined;
  readonly documentHolder: LiveView | undefined;
  /** Another view may give the document from now on. */
  forgetHolder(): void;
  onRun(view: LiveView): void;
}

/** The views of a page that must run again, each with why, and the running of them. */
export class DueViews {
  isSettling = false;
  readonly #due = new Map<LiveView, number>();
  readonly #views: DueOwner;

  constructor(views: DueOwner) {
    this.#views = views;
  }

  get all(): LiveView[] {
    return [...this.#due.keys()];
  }

  get lasting(): LiveView[] {
    return [...this.#due].filter(([, why]) => why & LASTING).map(([view]) => view);
  }

  add(view: LiveView, why: number): void {
    this.#due.set(view, why | (this.#due.get(view) ?? 0));
  }

  clear(): void {
    this.#due.clear();
  }

  /** Has a view no longer be due. If it was, the result makes it so again. */
  excuse(view: LiveView): (() => void) | undefined {
    const why = this.#due.get(view);
    if (why === undefined) return undefined;
    this.#due.delete(view);
    return () => this.add(view, why);
  }

  /** Runs the views that are due, outer ones first. It throws if one fails that the callback made due. */
  settle(): void {
    if (this.#due.size === 0 || this.isSettling) return;
    this.isSettling = true;
    try {
      const tried = new Set<LiveView>();
      while (this.#due.size > 0) {
        const due = this.all;
        if (due.length > 1) due.sort((one, other) => depthOf(one) - depthOf(other));
        const crowds = crowdsIn(due);
        for (const view of due) {
          const crowd = crowds?.take(view, (one) => this.#due.has(one));
          if (crowd) this.#refreshTogether(...crowd);
          if (this.#due.has(view) && !this.#refresh(view, tried)) break;
        }
      }
    } finally {
      this.isSettling = false;
    }
  }

  /** Gives false if it has made an outer view due, which must go first. */
  #refresh(view: LiveView, tried: Set<LiveView>): boolean {
    const why = this.#due.get(view) as number;
    const pass = this.pass((why & BLAMED) !== 0);
    try {
      this.#traced(view, () => this.#views.transaction.atomically(() => this.#runAgain(view, pass)));
      if (view.extras) view.extras.logged = undefined;
    } catch (error) {
      if (!tried.has(view) && view.provided(BOUNDARY)) return this.#passToBoundary(view, why, tried);
      const failure = viewFailure(throwerOf(pass, error) ?? view, error);
      if (why & BLAMED) throw failure;
      this.#due.delete(view);
      view.logOnce(failure);
    }
    return true;
  }

  /** If one fails, all are undone and stay due, and the failure is dealt with when that one runs by itself. */
  #refreshTogether(host: MirrorNode, views: readonly LiveView[]): void {
    const refresh = (): void => {
      for (const view of views) {
        const pass = this.pass(((this.#due.get(view) as number) & BLAMED) !== 0);
        this.#traced(view, () => new LiveOwner(pass, view, 0).runLive(new RenderContext()));
      }
      refreshViews(this.#views, host, views);
    };
    try {
      this.#views.transaction.atomically(refresh);
      for (const { extras } of views) if (extras) extras.logged = undefined;
    } catch {}
  }

  #traced(view: LiveView, render: () => void): void {
    if (renders.isHeard) renders.around({ route: this.#views.route, view: view.name }, render);
    else render();
  }

  #runAgain(view: LiveView, pass: Pass): void {
    new LiveOwner(pass, view, 0).runLive(new RenderContext());
    if (!view.holdsDocument) return void refreshView(this.#views, view);
    this.#views.forgetHolder();
    refreshDocument(this.#views, this.#views.content ?? [], () => this.#views.documentHolder);
  }

  /** A boundary catches only while its owner runs, so all the views from there down to the one that threw run again. */
  #passToBoundary(thrower: LiveView, why: number, tried: Set<LiveView>): false {
    const boundary = thrower.provided(BOUNDARY);
    tried.add(thrower);
    for (let view: LiveView | undefined = thrower; view; view = view.owner) {
      this.add(view, why);
      if (view !== thrower && view.provided(BOUNDARY) !== boundary) break;
    }
    return false;
  }

  /** Begins an expansion. With `blamed`, the callback fails if any view in it does. */
  pass(blamed: boolean): Pass {
    return {
      views: this.#views,
      hasOutdated: () => this.#due.size > 0,
      isOutdated: (view) => this.#due.size > 0 && this.#due.has(view),
      blames: (view) => blamed || ((this.#due.get(view) ?? 0) & BLAMED) !== 0,
      onRun: (view) => this.#views.onRun(view),
      recall: (view) => recall(this.#views, view),
    };
  }
}

export function depthOf(view: LiveView | undefined): number {
  return view === undefined ? 0 : 1 + depthOf(view.owner);
}
