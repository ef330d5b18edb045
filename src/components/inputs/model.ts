import { describe, ToolipsError } from "../../base/error.ts";
import { ignore } from "../../base/promises.ts";
import type { PropValues } from "../element/props.ts";
import { type Binding, type EventOptions, serverBinding } from "../events/binding.ts";
import { type Entry, MODEL_KEY, MODEL_PROP, type ModelProp, type Tie } from "../events/model-prop.ts";
import { LISTENER, type Listener } from "../events/prop-value.ts";
import { siblingIn, Verbatim } from "../html/attributes.ts";
import { INPUT_ATTRIBUTE } from "../html/facts.ts";
import type { Cell } from "../state/cell.ts";
import { labelOf } from "../state/tree.ts";
import { ABSENT, cellOf } from "../state/values.ts";
import { writesTo } from "../state/write-counts.ts";

type ModelValue = string | number | boolean | readonly (string | number)[];

/** The keys of some state whose values a field can hold. */
type ModelKey<State> = { [Key in keyof State]-?: State[Key] extends ModelValue ? Key : never }[keyof State] &
  (string | number);

/**
 * What `model` gives, to be spread among a field's props.
 *
 * @example
 * const Field = (props: ModelProps) => input({ class: "wide", ...props });
 */
export type ModelProps = { readonly "oninput:model": Listener };

/** How a field gives its value: typed, as one of several, as a tick, or as several of several. */
type Kind = "typed" | "choice" | "tick" | "choices";

const DECIMAL = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i;

/** Text as a value of the same type as another. Half a number gives nothing. */
function parsed(text: string, like: unknown): unknown {
  if (typeof like === "boolean") return text === "true";
  if (typeof like !== "number") return text;
  return DECIMAL.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

function holds(items: readonly unknown[], item: unknown): boolean {
  return items.some((one) => `${one}` === `${item}`);
}

function ownProp(props: PropValues, name: string): unknown {
  const value = siblingIn(props, name);
  return value instanceof Verbatim ? value.text : value;
}

class Model implements Listener, ModelProp, Tie {
  readonly side = "server";
  readonly key: string;
  readonly shown: ModelValue;
  readonly #cell: Cell;
  readonly #binding: Binding;
  readonly #kind: Kind;
  /** The `value` of a checkbox that stands for an item of an array. */
  readonly #item: string | number;

  constructor(
    cell: Cell,
    key: string,
    shown: ModelValue,
    binding: Binding,
    kind: Kind,
    item: string | number,
  ) {
    this.#cell = cell;
    this.key = key;
    this.shown = shown;
    this.#binding = binding;
    this.#kind = kind;
    this.#item = item;
  }

  get state(): object {
    return this.#cell.proxy;
  }

  get isTyped(): boolean {
    return this.#kind === "typed";
  }

  get value(): unknown {
    return this.#cell.peek(this.key);
  }

  [LISTENER](): Binding {
    return { ...this.#binding, tie: this };
  }

  get meaning(): string {
    return this.#meaning(this.value);
  }

  get writes(): number {
    return writesTo(this.#cell, this.key);
  }

  meaningOf(entry: Entry): string {
    return this.#meaning(this.#after(entry));
  }

  take(entry: Entry): void {
    const [old, next] = [this.value, this.#after(entry)];
    if (next === old) return;
    // An array is changed in place, since the app may hold it. One in `self.local` is not tracked, and is replaced.
    if (Array.isArray(old) && Array.isArray(next) && cellOf(old)) old.splice(0, old.length, ...next);
    else this.#cell.proxy[this.key] = next;
  }

  /** The value that an entry gives the state. */
  #after({ value, checked, values }: Entry): unknown {
    const old = this.value;
    if (this.#kind === "choices") return values ?? old;
    if (this.#kind !== "tick") return (value === undefined ? old : parsed(value, this.shown)) ?? old;
    if (!Array.isArray(old) || checked === undefined) return checked ?? old;
    if (checked === holds(old, this.#item)) return old;
    return checked ? [...old, this.#item] : old.filter((item) => `${item}` !== `${this.#item}`);
  }

  #meaning(value: unknown): string {
    if (!Array.isArray(value)) return value === ABSENT ? "" : `${value}`;
    return this.#kind === "tick" ? `${holds(value, this.#item)}` : JSON.stringify([...value].sort());
  }

  propsFor(tag: string, props: PropValues): PropValues {
    const { shown } = this;
    if (tag === "input") return this.#inputProps(props);
    if (tag === "select" && typeof shown === "object") {
      if (shown.some((item) => typeof item !== "string")) throw this.#misfit("a select gives strings");
      return this.#as("choices", { multiple: true, value: shown });
    }
    if (typeof shown === "object") throw this.#misfit("an array needs checkboxes or a select");
    if (tag === "select" && ownProp(props, "multiple"))
      throw this.#misfit("a multiple select needs an array");
    if (tag === "select" || props[INPUT_ATTRIBUTE] === "buttons")
      return this.#as("choice", { value: `${shown}` });
    const isCustom = tag.includes("-");
    if (typeof shown === "boolean") {
      if (isCustom) return this.#as("tick", { checked: shown });
      throw this.#misfit("a boolean needs a checkbox, radio buttons or a select");
    }
    if (tag === "textarea" || isCustom) return this.#as(isCustom ? "choice" : "typed", { value: shown });
    if (ownProp(props, "contenteditable") != null) return this.#as("typed", { text: shown });
    throw this.#misfit(`<${tag}> is not a field`);
  }

  #inputProps(props: PropValues): PropValues {
    const { shown } = this;
    const isTick = typeof shown === "boolean" || typeof shown === "object";
    const type =
      ownProp(props, "type") ?? (isTick ? "checkbox" : typeof shown === "number" ? "number" : null);
    const kind = `${type}`.toLowerCase();
    if (kind !== "checkbox" && kind !== "radio") {
      if (isTick || kind === "file") throw this.#misfit(`an input of type ${kind} cannot hold that`);
      return this.#as("typed", { type, value: shown });
    }
    if (kind === "checkbox" && typeof shown === "boolean") return this.#as("tick", { type, checked: shown });
    if (kind === "checkbox" && !isTick) throw this.#misfit("a checkbox needs a boolean or an array");
    const own = ownProp(props, "value");
    if (own == null) throw this.#misfit(`each ${kind} needs a value of its own`);
    if (typeof shown !== "object") return this.#as("choice", { checked: `${shown}` === `${own}` });
    if (kind === "radio") throw this.#misfit("an array needs checkboxes or a select");
    const item = typeof own === "number" ? own : `${own}`;
    return this.#as("tick", { type, checked: holds(shown, own) }, item);
  }

  #as(kind: Kind, props: PropValues, item: string | number = ""): PropValues {
    return { ...props, [MODEL_PROP]: new Model(this.#cell, this.key, this.shown, this.#binding, kind, item) };
  }

  #misfit(why: string): ToolipsError {
    return misfit(this.#cell, this.key, this.shown, why);
  }
}

function misfit({ tree }: Cell, key: string, value: unknown, why: string): ToolipsError {
  const what = `model cannot bind ${describe(key)} of ${labelOf(tree)}, which is ${describe(value)}`;
  return new ToolipsError("BAD_VALUE", `${what}: ${why}.`);
}

function isValue(value: unknown): value is ModelValue {
  const isItem = (item: unknown): boolean => typeof item === "string" || typeof item === "number";
  return Array.isArray(value) ? value.every(isItem) : isItem(value) || typeof value === "boolean";
}

/**
 * Gives the props that bind a field to a key of some state, both ways. The value's type picks the kind: a string, a
 * number, a boolean, or an array for checkboxes or a multiple select.
 *
 * @example
 * input({ placeholder: "Search", ...model(state, "query", { debounce: 200 }) });
 */
export function model<State extends object>(
  state: State,
  key: State extends readonly ModelValue[] ? number : ModelKey<State>,
  options?: EventOptions,
): ModelProps {
  const cell = cellOf(state);
  if (cell === undefined) {
    const why = `model takes tracked state, but ${describe(state)} came, whose changes no view would see. Give it what self.state, self.local or sharedState gives, or an object inside self.state.`;
    throw new ToolipsError("BAD_ARGUMENT", why);
  }
  const name = `${key}`;
  const value = cell.proxy[name];
  if (!isValue(value))
    throw misfit(cell, name, value, "a field holds a string, a number, a boolean or an array of strings");
  // The page writes the entry through the tie, so the callback has nothing left to do.
  const binding = serverBinding({ on: "input", key: MODEL_KEY }, ignore, options);
  const shown = typeof value === "object" ? [...value] : value;
  return { [MODEL_PROP]: new Model(cell, name, shown, binding, "typed", "") };
}
