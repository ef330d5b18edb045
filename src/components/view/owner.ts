import { describe, ToolipsError } from "../../base/error.ts";
import { ignore } from "../../base/promises.ts";
import type { Content, Servable } from "../element/servable.ts";
import { expand, type RenderContext } from "../render/expand.ts";
import { now, type Reader, type Rendering, whileRendering } from "../state/readers.ts";
import { identityOf, type Surroundings, surroundingsOf } from "./identity.ts";
import { type Definition, Instance, type Props } from "./instance.ts";

/** A view with its props. */
export interface Placed {
  readonly definition: Definition;
  readonly props: Props;
}

/** The calls of one name in one place. */
interface Group {
  readonly path: string;
  readonly definition: Definition;
  unkeyed: number;
  /** The calls of another name in that place. */
  readonly other: Group | undefined;
}

/** A view's key. With none, it is its order after this character. */
export type Key = string | number;
export const BY_ORDER = "\0";

/**
 * One run of an instance, or a page's own content, as the owner of the views in it. This class runs each of them
 * once, and puts its output in its place. A live page's owners extend it.
 */
export class Owner implements Rendering {
  readonly instance: Instance | undefined;
  /** The depth at which its output begins. */
  readonly #depth: number;
  readonly #path: string;
  #groups: Map<string, Group> | undefined;
  #last: Group | undefined;
  #taken: Set<string> | undefined;
  #needsPage = false;
  #loads = false;
  #running = false;

  /** `path` leads to where a modifier puts its content. */
  constructor(instance: Instance | undefined, depth: number, path = "") {
    this.instance = instance;
    this.#depth = depth;
    this.#path = path;
  }

  get name(): string {
    return this.instance?.definition.name ?? "";
  }

  /** Whether this is a view's run, which can be done again, and not the content of a route or a modifier. */
  get canRunAgain(): boolean {
    return this.#running;
  }

  needPage(loads = false): void {
    this.#needsPage = true;
    this.#loads ||= loads;
  }

  /** Gives what stands for a view. `previous` is what stands before it in the same list. */
  place(call: Placed, context: RenderContext, depth: number, _previous?: Content): Servable | Content[] {
    const { path } = this.surroundings(context, depth);
    const key = this.keyOf(call, path);
    const identity = this.identityOf(call, path, key);
    this.#taken ??= new Set();
    if (this.#taken.has(identity)) throw twins(call, key);
    this.#taken.add(identity);
    return this.ownerFor(call, identity, context, depth + 1).run(context, now.reader);
  }

  /** Expands part of the output. If that throws, the views in it are as if it had never begun. */
  attempt(part: () => Content[]): Content[] {
    return part();
  }

  /** A boundary in the output has contained an error. The result has the output tried again. */
  contain(_error: unknown): () => void {
    return ignore;
  }

  /** Renders the instance and expands its output. */
  run(context: RenderContext, reader: Reader | undefined): Content[] {
    const { owner, scope, hasCallbacks } = context;
    context.owner = this;
    context.scope = undefined;
    context.hasCallbacks = false;
    this.#running = true;
    try {
      const render = (): Content[] => expand((this.instance as Instance).render(), context, this.#depth);
      const output = whileRendering(this, reader, render);
      if (this.#needsPage || context.hasCallbacks) context.liveView ??= this.name;
      context.hasLoads ||= this.#loads;
      return output;
    } finally {
      context.owner = owner;
      context.scope = scope;
      context.hasCallbacks ||= hasCallbacks;
    }
  }

  /** The run of a view in its output. */
  protected ownerFor(call: Placed, identity: string, context: RenderContext, depth: number): Owner {
    return new Owner(
      new Instance(call.definition, this.instance, identity, call.props, context.scope),
      depth,
    );
  }

  protected surroundings(context: RenderContext, depth: number): Surroundings {
    return surroundingsOf(context, this.#depth, depth, this.#path);
  }

  protected identityOf({ definition }: Placed, path: string, key: Key): string {
    return identityOf(this.instance?.identity ?? "", path, definition.name, `${key}`);
  }

  /** A call's key, or else its order among those of its name at that path. */
  protected keyOf({ definition, props }: Placed, path: string): Key {
    const last = this.#last;
    const group =
      last?.path === path && last.definition === definition ? last : this.#group(definition, path);
    const { key } = props;
    if (key == null) return BY_ORDER + group.unkeyed++;
    if (typeof key === "number") return key;
    if (typeof key === "string") return key.startsWith(BY_ORDER) ? BY_ORDER + key : key;
    if (typeof key === "bigint") return `${key}`;
    const why = `The key of the view ${definition.name} must be a string or a number, but ${describe(key)} came.`;
    throw new ToolipsError("BAD_VIEW", why);
  }

  /** Whether a key is the next in order after the call that `keyOf` saw last. If so, it is taken. */
  protected takeOrder(key: Key): boolean {
    const group = this.#last as Group;
    if (key !== BY_ORDER + group.unkeyed) return false;
    group.unkeyed++;
    return true;
  }

  #group(definition: Definition, path: string): Group {
    this.#groups ??= new Map();
    const first = this.#groups.get(path);
    let group = first;
    while (group !== undefined && group.definition.name !== definition.name) group = group.other;
    if (group !== undefined && group.definition !== definition) throw namesakes(definition);
    this.#last = group ?? { path, definition, unkeyed: 0, other: first };
    if (group === undefined) this.#groups.set(path, this.#last);
    return this.#last;
  }
}

/** The owner of what is being expanded. */
export function ownerOf(context: RenderContext): Owner {
  context.owner ??= context.firstOwner?.() ?? new Owner(undefined, 0);
  return context.owner as Owner;
}

export function twins({ definition }: Placed, key: Key): ToolipsError {
  const why = `Two ${definition.name} views in one place have the key ${describe(key)}. Give each its own.`;
  return new ToolipsError("BAD_VIEW", why);
}

export function namesakes({ name }: Definition): ToolipsError {
  return new ToolipsError(
    "BAD_VIEW",
    `Two different views named ${name} stand in one place. Give each its own name, and call view(…) once, outside any render.`,
  );
}
