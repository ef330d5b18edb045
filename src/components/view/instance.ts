import { describe, ToolipsError } from "../../base/error.ts";
import { ignore, isThenable } from "../../base/promises.ts";
import { isProps } from "../element/props.ts";
import { type Content, flatten } from "../element/servable.ts";
import { Bindable } from "../events/bindable.ts";
import { type Binding, checkedCallback } from "../events/binding.ts";
import type { Callback } from "../modifier/component-modifier.ts";
import { BASE_PATH, type Scope } from "../render/expand.ts";
import type { DeferredWork } from "../slow/deferred-work.ts";
import { Cell } from "../state/cell.ts";
import { now, whileRendering } from "../state/readers.ts";
import type { Keeper, Tree } from "../state/tree.ts";
import { ABSENT, cellOf } from "../state/values.ts";
import type { Context } from "./self.ts";
import type { WorkHost } from "./work/work.ts";
import { Works } from "./work/works.ts";

export type Props = Readonly<Record<string, unknown>>;

/** What `view` was given. */
export interface Definition {
  readonly name: string;
  readonly render: (props: Props, self: Instance) => unknown;
}

/** What only some instances have. It is made on first use, since a long list has many instances. */
export interface Extras {
  state?: Cell;
  local?: Cell;
  /** The source of each function that has given initial values. */
  initializers?: string[];
  abort?: AbortController;
  works?: Works;
  deferred?: DeferredWork;
}

/** An instance that runs once, outside a live page. A live page's instances extend it. */
export class Instance extends Bindable {
  readonly definition: Definition;
  /** The instance in whose output it lands, unless that is the page's own content. */
  readonly owner: Instance | undefined;
  /** A hash of all that says which instance this is. */
  readonly identity: string;
  props: Props;
  /** What is provided between its owner and it. */
  scope: Scope | undefined;
  extras: Extras | undefined = undefined;

  constructor(
    definition: Definition,
    owner: Instance | undefined,
    identity: string,
    props: Props,
    scope: Scope | undefined,
  ) {
    super();
    this.definition = definition;
    this.owner = owner;
    this.identity = identity;
    this.props = props;
    this.scope = scope;
  }

  get page(): unknown {
    return undefined;
  }

  get signal(): AbortSignal {
    this.extras ??= {};
    this.extras.abort ??= new AbortController();
    return this.extras.abort.signal;
  }

  state(initial: unknown): object {
    this.extras ??= {};
    this.extras.state ??= this.openState();
    return this.#fill(this.extras.state, initial);
  }

  local(initial: unknown): object {
    this.extras ??= {};
    this.extras.local ??= new Cell({}, this.tree("local"));
    return this.#fill(this.extras.local, initial);
  }

  id(name: string): `${string}-${string}` {
    if (typeof name === "string" && /^\S+$/.test(name)) return `${name}-${this.identity}`;
    const why = `In the view ${this.definition.name}, self.id takes a name with no white space, but ${describe(name)} came.`;
    throw new ToolipsError("BAD_NAME", why);
  }

  href(path: string): string {
    return /^\/(?![/\\])/.test(path) ? `${this.provided(BASE_PATH)?.value ?? ""}${path}` : path;
  }

  load(name: string, inputs: unknown, loader: unknown, options?: unknown): object {
    return this.#works().load(name, inputs, loader, options);
  }

  task(name: string, work: unknown): object {
    return this.#works().task(name, work);
  }

  use(context: Context<unknown>): unknown {
    if (typeof context?.provide !== "function") {
      const why = `In the view ${this.definition.name}, self.use takes what context(…) gives, but ${describe(context)} came.`;
      throw new ToolipsError("BAD_ARGUMENT", why);
    }
    const found = this.provided(context);
    return found ? found.value : context.initial;
  }

  onMount(callback: () => unknown): void {
    checkedCallback(callback);
    now.rendering?.needPage();
  }

  every(_milliseconds: number, _callback: Callback): { stop(): void } {
    throw this.outsideMount("every");
  }

  after(_milliseconds: number, _callback: Callback): { stop(): void } {
    throw this.outsideMount("after");
  }

  join(_room: { name: string }, _options?: object): this {
    throw this.outsideMount("join");
  }

  /** Calls the view's function. */
  render(): Content[] {
    const output = this.definition.render(this.#propsForRender(), this);
    this.extras?.works?.rendered();
    if (!isThenable(output)) return flatten(output);
    output.then(undefined, ignore);
    const why = `The view ${this.definition.name} returned a promise, but a render cannot be async. Get the data with self.load.`;
    throw new ToolipsError("BAD_VIEW", why);
  }

  /** The nearest entry of a scope that has this key. */
  provided(key: object): Scope | undefined {
    for (let instance: Instance | undefined = this; instance; instance = instance.owner) {
      for (let scope = instance.scope; scope; scope = scope.outer) if (scope.key === key) return scope;
    }
    return undefined;
  }

  /** Whether a route or a modifier placed it on a live page, and no view's run. */
  get isFree(): boolean {
    return false;
  }

  /** Where its loads, tasks and deferred work run, if anywhere. */
  workHost(): WorkHost | undefined {
    return undefined;
  }

  /** Aborts its work. */
  end(): void {
    this.extras?.abort?.abort();
  }

  /** The props whose `on…` functions its output calls. */
  protected get listeners(): Props {
    return this.props;
  }

  protected addBindings(_bindings: readonly Binding[]): this {
    throw this.outsideMount("on");
  }

  protected openState(): Cell {
    return new Cell({}, this.tree("state"));
  }

  protected tree(kind: "state" | "local", keeper?: Keeper): Tree {
    return { kind, view: this.definition.name, keeper };
  }

  protected outsideMount(method: string): ToolipsError {
    const why = `The view ${this.definition.name} called self.${method} while it rendered, or with no live page. Call it in self.onMount.`;
    return new ToolipsError("BAD_VIEW", why);
  }

  /** A skipped view keeps the callbacks of its last run, so those must reach the newest `on…` props. */
  #propsForRender(): Props {
    let props = this.props;
    for (const name in this.props) {
      if (!isListener(name, this.props[name])) continue;
      const newest = (...given: unknown[]): unknown => {
        const listener = this.listeners[name];
        return typeof listener === "function" ? listener(...given) : undefined;
      };
      props = { ...props, [name]: newest };
    }
    return props;
  }

  #works(): Works {
    this.extras ??= {};
    this.extras.works ??= new Works(this.definition.name, this.workHost(), this.signal);
    return this.extras.works;
  }

  #fill(cell: Cell, given: unknown): object {
    if (typeof given !== "function") return this.#fillWith(cell, given);
    // The function is a new one on each run, so it is known by its source. A helper may make several of one source.
    const extras = this.extras as Extras;
    const { rendering } = now;
    const source = cell.tree.kind + given.toString();
    const isKnown = extras.initializers?.includes(source);
    if (isKnown && !rendering?.initializers?.includes(source)) return cell.proxy;
    this.#fillWith(cell, whileRendering(rendering, undefined, given as () => unknown));
    if (isKnown) return cell.proxy;
    extras.initializers = [...(extras.initializers ?? []), source];
    if (rendering) rendering.initializers = [...(rendering.initializers ?? []), source];
    return cell.proxy;
  }

  #fillWith(cell: Cell, initial: unknown): object {
    if (!isProps(initial)) {
      const why = `In the view ${this.definition.name}, self.${cell.tree.kind} takes an object, but ${describe(initial)} came.`;
      throw new ToolipsError("NOT_JSON", why);
    }
    const values = cellOf(initial)?.target ?? initial;
    for (const key of Object.keys(values)) if (cell.peek(key) === ABSENT) cell.fill(key, values[key]);
    return cell.proxy;
  }
}

/** Whether a prop is a function whose change does not count. */
export function isListener(name: string, value: unknown): boolean {
  return typeof value === "function" && name.startsWith("on");
}
