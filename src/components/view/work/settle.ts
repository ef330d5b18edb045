// Loads where there is no page to patch: the views render, their loads settle, and they render again, until no render
// begins a load. Instances last from one round to the next, and so do their state and their answers.
import { ToolipsError } from "../../../base/error.ts";
import { ignore } from "../../../base/promises.ts";
import type { Content } from "../../element/servable.ts";
import { expand, keepingViews, outermostScope, RenderContext } from "../../render/expand.ts";
import { Instance } from "../instance.ts";
import { Owner, type Placed } from "../owner.ts";
import { LONGEST_CHAIN } from "./load.ts";
import type { WorkHost } from "./work.ts";

export interface SettleOptions {
  /** Hears of each load that fails. Its view shows the error all the same. */
  readonly report: (error: unknown) => void;
  readonly basePath?: string | undefined;
  /** Aborts the loads, and rejects with its reason. */
  readonly signal?: AbortSignal | undefined;
}

export interface Settled {
  /** The content, with each view's output in its place. */
  readonly content: Content[];
  /** The name of a view that needs a live page for something other than its loads. */
  readonly liveView: string | undefined;
}

/** Expands content whose views have all their data. The app's own Servables outside views run once. */
export async function settleLoads(given: Content[], options: SettleOptions): Promise<Settled> {
  const { signal, basePath = "", report } = options;
  const kept = expand(given, keepingViews());
  const rounds = new Rounds(report);
  const end = (): void => rounds.end();
  signal?.addEventListener("abort", end);
  try {
    for (let round = 0; round <= LONGEST_CHAIN; round++) {
      signal?.throwIfAborted();
      const context = new RenderContext();
      context.scope = outermostScope(basePath);
      context.owner = new RoundOwner(rounds, undefined, 0);
      const content = expand(kept, context);
      const runs = rounds.commit();
      if (runs.length === 0) return { content, liveView: context.liveView };
      await Promise.all(runs);
    }
    const why = `Views were still beginning loads after ${LONGEST_CHAIN} rounds of answers. Look among their inputs and keys for what is new in each render, such as a function or Date.now().`;
    throw new ToolipsError("VIEW_LOOP", why);
  } finally {
    signal?.removeEventListener("abort", end);
    end();
  }
}

class Rounds implements WorkHost {
  readonly settles = true;
  readonly report: (error: unknown) => void;
  readonly instances = new Map<string, Instance>();
  readonly #commits: (() => void)[] = [];
  readonly #runs: Promise<void>[] = [];
  readonly transaction = {
    onCommit: (action: () => void) => void this.#commits.push(action),
    onRollback: ignore,
  };

  constructor(report: (error: unknown) => void) {
    this.report = report;
  }

  apart(run: () => void): void {
    run();
  }

  follow(): () => void {
    return ignore;
  }

  waitFor(run: Promise<void>): void {
    this.#runs.push(run);
  }

  /** Begins the loads that a round has asked for, and gives their runs. */
  commit(): Promise<void>[] {
    for (const action of this.#commits.splice(0)) action();
    return this.#runs.splice(0);
  }

  end(): void {
    for (const { extras } of this.instances.values()) extras?.abort?.abort();
  }
}

class RoundInstance extends Instance {
  host: WorkHost | undefined;

  protected override workHost(): WorkHost | undefined {
    return this.host;
  }
}

class RoundOwner extends Owner {
  readonly #rounds: Rounds;

  constructor(rounds: Rounds, instance: Instance | undefined, depth: number) {
    super(instance, depth);
    this.#rounds = rounds;
  }

  protected override ownerFor(call: Placed, identity: string, context: RenderContext, depth: number): Owner {
    const { definition, props } = call;
    const rounds = this.#rounds;
    const known = rounds.instances.get(identity);
    // What stood here in an earlier round may have been another view of this name.
    const isKnown = known?.definition === definition && known.owner === this.instance;
    if (!isKnown) known?.extras?.abort?.abort();
    const instance = isKnown
      ? known
      : new RoundInstance(definition, this.instance, identity, props, undefined);
    rounds.instances.set(identity, Object.assign(instance, { props, scope: context.scope, host: rounds }));
    return new RoundOwner(rounds, instance, depth);
  }
}
