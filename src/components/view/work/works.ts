import { describe, ToolipsError } from "../../../base/error.ts";
import { isProps } from "../../element/props.ts";
import { now, type Rendering } from "../../state/readers.ts";
import { contentOf } from "./inputs.ts";
import { type Demand, ViewLoad } from "./load.ts";
import { type TaskWork, ViewTask } from "./task.ts";
import type { Work, WorkHost } from "./work.ts";

/** The loads and tasks of one instance, by name. It checks what the view gives. */
export class Works {
  readonly #view: string;
  readonly #host: WorkHost | undefined;
  readonly loads = new Map<string, ViewLoad>();
  readonly tasks = new Map<string, ViewTask>();

  /** They end when `signal` fires. */
  constructor(view: string, host: WorkHost | undefined, signal: AbortSignal) {
    this.#view = view;
    this.#host = host;
    signal.addEventListener("abort", () => {
      for (const work of this.all) work.end();
    });
  }

  get all(): Work[] {
    return [...this.loads.values(), ...this.tasks.values()];
  }

  load(name: string, inputs: unknown, loader: unknown, options: unknown = {}): object {
    const rendering = this.#claim("load", name);
    if (!Array.isArray(inputs)) throw this.#refusal("load", "an array of inputs after the name", inputs);
    if (typeof loader !== "function") throw this.#refusal("load", "a function after the inputs", loader);
    const demand = {
      inputs: contentOf(inputs),
      loader: loader as Demand["loader"],
      rooms: this.#roomsIn(options),
    };
    if (!this.#host?.settles) rendering.needPage(true);
    const load = this.loads.get(name) ?? new ViewLoad({ view: this.#view, name, host: this.#host });
    this.loads.set(name, load);
    load.declare(demand, now.reader);
    return load.status;
  }

  task(name: string, work: unknown): object {
    this.#claim("task", name);
    if (typeof work !== "function") throw this.#refusal("task", "a function after the name", work);
    const task = this.tasks.get(name) ?? new ViewTask({ view: this.#view, name, host: this.#host });
    this.tasks.set(name, task);
    task.declare(work as TaskWork);
    return task.status;
  }

  /** The view's function has returned. The loads that it did not name rest. */
  rendered(): void {
    for (const [name, load] of this.loads)
      if (!now.rendering?.works?.has(`load ${name}`)) load.declare(undefined);
  }

  #claim(kind: string, name: unknown): Rendering {
    const { rendering } = now;
    if (typeof name !== "string" || name === "") throw this.#refusal(kind, "a name first", name);
    if (rendering === undefined) {
      const why = `The view ${this.#view} called self.${kind} outside its render. Call it there, and use what it gives in callbacks.`;
      throw new ToolipsError("BAD_VIEW", why);
    }
    rendering.works ??= new Set();
    if (rendering.works.size < rendering.works.add(`${kind} ${name}`).size) return rendering;
    const why = `The view ${this.#view} has two ${kind}s named ${describe(name)}. Give each its own name.`;
    throw new ToolipsError("BAD_VIEW", why);
  }

  #roomsIn(options: unknown): string[] {
    const { refreshOn, ...others } = isProps(options) ? options : { refreshOn: undefined };
    const [unknown] = isProps(options) ? Object.keys(others) : [options];
    if (unknown !== undefined) throw this.#refusal("load", "only the option { refreshOn }", unknown);
    return [refreshOn ?? []].flat().map((room) => {
      const name = typeof room === "object" && (room as { name?: unknown } | null)?.name;
      if (typeof name === "string") return name;
      throw this.#refusal("load", "rooms in refreshOn, as session.room(name) gives them", room);
    });
  }

  #refusal(kind: string, what: string, came: unknown): ToolipsError {
    const why = `In the view ${this.#view}, self.${kind} takes ${what}, but ${describe(came)} came.`;
    return new ToolipsError("BAD_ARGUMENT", why);
  }
}
