// Under `toolips dev`: renders each skipped view once more, aside, and warns if that gives something else.
import { warn } from "../../base/warn.ts";
import { type Content, flatten, isServable } from "../../components/element/servable.ts";
import { TOP } from "../../components/html/nesting.ts";
import { expand, RenderContext } from "../../components/render/expand.ts";
import { Output } from "../../components/render/output.ts";
import { writeAll } from "../../components/render/serialize.ts";
import { type Definition, Instance } from "../../components/view/instance.ts";
import { Owner, type Placed } from "../../components/view/owner.ts";
import { type LiveView, watching } from "./live-view.ts";

/** Stands in for an instance. It reads that one's state, and adds nothing to it. */
class Understudy extends Instance {
  readonly #view: LiveView;

  constructor(view: LiveView, definition: Definition) {
    super(definition, view.owner, view.identity, view.props, view.scope);
    this.#view = view;
  }

  override get page(): unknown {
    return this.#view.page;
  }

  override state(initial: unknown): object {
    return this.#view.extras?.state?.proxy ?? super.state(initial);
  }

  override load(name: string, inputs: unknown, loader: unknown): object {
    return this.#view.extras?.works?.loads.get(name)?.status ?? super.load(name, inputs, loader);
  }

  override task(name: string, work: unknown): object {
    return this.#view.extras?.works?.tasks.get(name)?.status ?? super.task(name, work);
  }

  override local(initial: unknown): object {
    return this.#view.extras?.local?.proxy ?? super.local(initial);
  }
}

/** Runs none of the views in an output, and notes what each is given. */
class CallNotes extends Owner {
  readonly notes: unknown[] = [];

  override place({ definition, props }: Placed, context: RenderContext, depth: number): Content[] {
    // An object or a function may be a new one in each run, and yet mean the same.
    const plain = Object.entries(props).filter(([, value]) => Object(value) !== value);
    this.notes.push(
      definition.name,
      plain.map(([name, value]) => [name, String(value)]),
    );
    if (Array.isArray(props.children) || isServable(props.children))
      this.notes.push(htmlOf(expand(flatten(props.children), context, depth + 1)));
    return [];
  }
}

function htmlOf(content: Content[]): string {
  return writeAll(content, new Output(), TOP, 0, 0);
}

/** What a render gives, as text. There is none if it throws, which a real run is left to report. */
function outcomeOf(view: LiveView, render: Definition["render"]): string | undefined {
  const owner = new CallNotes(new Understudy(view, { name: view.name, render }), 0);
  try {
    return JSON.stringify([htmlOf(owner.run(new RenderContext(), undefined)), owner.notes]);
  } catch {
    return undefined;
  }
}

/** From now on, each view that is skipped is checked. The result ends that. */
export function checkSkippedViews(): () => void {
  const outcomes = new WeakMap<LiveView, string | undefined>();
  const warned = new WeakSet<Definition>();
  const check = (view: LiveView, isOutdated: (view: LiveView) => boolean): void => {
    if (view.isGone || isOutdated(view)) return;
    const { definition } = view;
    const last = warned.has(definition) ? undefined : outcomes.get(view);
    if (last !== undefined && last !== (outcomeOf(view, definition.render) ?? last)) {
      warned.add(definition);
      warn(
        `The view ${view.name} was skipped, but would have rendered something else. It reads something that is not tracked, such as a variable of the module, the clock, or a plain object that was changed in place. Keep that in self.state, self.local or sharedState, or pass a new value as a prop.`,
      );
    }
    for (const child of view.children ?? []) check(child, isOutdated);
  };
  watching.watcher = {
    rendered(view, output, transaction) {
      outcomes.set(
        view,
        outcomeOf(view, () => output),
      );
      transaction.onRollback(() => outcomes.delete(view));
    },
    skipped: check,
  };
  return () => {
    watching.watcher = undefined;
  };
}
