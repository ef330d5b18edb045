// A render that waits for everything: promises, deferred parts and loads. It expands the content again whenever some
// work has ended, and a view that has no reason to run gives what it gave before.
import { ToolipsError } from "../../base/error.ts";
import type { Content } from "../element/servable.ts";
import { expand, keepingViews, RenderContext, type Scope } from "../render/expand.ts";
import { whileRendering } from "../state/readers.ts";
import { type Definition, Instance, type Props } from "../view/instance.ts";
import { Owner, type Placed } from "../view/owner.ts";
import { LONGEST_CHAIN } from "../view/work/load.ts";
import type { WorkHost } from "../view/work/work.ts";
import { detachedHost } from "./detached-host.ts";
import { Waiting } from "./waiting.ts";

/** How long the work that ends is gathered while other work runs, so that a thousand parts take few expansions. */
const GATHERING = 5;

class SettlingView extends Instance {
  /** The number of the expansion that last placed it, and that last ran it. */
  placedIn = 0;
  ranIn = 0;
  output: Content[] | undefined;
  readonly #settler: Settler;
  #waits = 0;

  constructor(
    settler: Settler,
    definition: Definition,
    owner: Instance | undefined,
    identity: string,
    props: Props,
  ) {
    super(definition, owner, identity, props, undefined);
    this.#settler = settler;
  }

  override render(): Content[] {
    if (this.output === undefined) {
      this.ranIn = this.placedIn;
      this.output = super.render();
    }
    return this.output;
  }

  override workHost(): WorkHost {
    const settler = this.#settler;
    return detachedHost(settler.report, {
      onCommit: (action) => settler.commits.push(action),
      waitFor: (work) => {
        if (++this.#waits > LONGEST_CHAIN * (this.extras?.works?.loads.size || Number.POSITIVE_INFINITY)) {
          const why = `The loads of the view ${this.definition.name} began anew ${LONGEST_CHAIN} times. Look among their inputs for what is new in each render, such as a function or Date.now().`;
          throw new ToolipsError("VIEW_LOOP", why);
        }
        settler.waitFor(work, this);
      },
    });
  }
}

class SettlingOwner extends Owner {
  declare readonly instance: SettlingView | undefined;
  readonly #settler: Settler;

  constructor(settler: Settler, instance: SettlingView | undefined, depth: number, path?: string) {
    super(instance, depth, path);
    this.#settler = settler;
  }

  protected override ownerFor(
    call: Placed,
    identity: string,
    { scope }: RenderContext,
    depth: number,
  ): Owner {
    const settler = this.#settler;
    let view = settler.views.get(identity);
    if (view?.definition !== call.definition) {
      view?.end();
      view = new SettlingView(settler, call.definition, this.instance, identity, call.props);
      settler.views.set(identity, view);
    }
    // An owner that has run may have given it other props, or another context.
    if (this.instance?.ranIn === settler.expansions) view.output = undefined;
    Object.assign(view, { props: call.props, scope, placedIn: settler.expansions });
    return new SettlingOwner(settler, view, depth);
  }
}

export class Settler {
  readonly report: (error: unknown) => void;
  readonly views = new Map<string, SettlingView>();
  /** What is to begin once the expansion is over. */
  readonly commits: (() => void)[] = [];
  expansions = 0;
  /** Whether a view works only on a live page. */
  needsPage = false;
  readonly #waiting = new Waiting();
  #running = 0;
  #wake: (() => void) | undefined;
  #failure: { readonly error: unknown } | undefined;

  constructor(report: (error: unknown) => void) {
    this.report = report;
  }

  /** Gives the content with nothing left to run or wait for. `path` tells its views from those of other chunks. */
  async settle(given: Content[], scope?: Scope, path = ""): Promise<Content[]> {
    try {
      const content = whileRendering(undefined, undefined, () => this.#waiting.begin(given, keepingViews()));
      if (this.#waiting.isPending) await this.#waiting.settled();
      for (;;) {
        if (this.#failure) throw this.#failure.error;
        const expanded = this.#expand(content, scope, path);
        if (this.#running === 0) return expanded;
        await this.#progress();
      }
    } finally {
      for (const view of this.views.values()) view.end();
    }
  }

  /** Gives up, and aborts all work. */
  cancel(error: unknown): void {
    this.#failure ??= { error };
    this.#waiting.cancel(error);
    for (const view of this.views.values()) view.end();
  }

  waitFor(work: Promise<void>, view: SettlingView): void {
    this.#running++;
    void work.then(() => {
      this.#running--;
      view.output = undefined;
      this.#wake?.();
    });
  }

  #expand(content: Content[], scope: Scope | undefined, path: string): Content[] {
    const context = new RenderContext();
    context.scope = scope;
    context.owner = new SettlingOwner(this, undefined, 0, path);
    this.expansions++;
    const expanded = expand(content, context);
    this.needsPage ||= context.liveView !== undefined;
    for (const [identity, view] of this.views) {
      if (view.placedIn < this.expansions && this.views.delete(identity)) view.end();
    }
    for (const action of this.commits.splice(0)) action();
    return expanded;
  }

  #progress(): Promise<void> {
    return new Promise((resolve) => {
      let timer: ReturnType<typeof setTimeout> | undefined;
      this.#wake = () => {
        if (this.#running > 0) timer ??= setTimeout(resolve, GATHERING);
        else resolve(clearTimeout(timer));
      };
    });
  }
}
