// What `asset` and `island` give. An element is turned into text long before a file's content or the app's
// `basePath` is known, so these write a stand-in, which the server replaces as the text leaves it.
import { describe, ToolipsError } from "../../base/error.ts";
import { isServable } from "../element/servable.ts";

/**
 * The address of a file for the browser, as `asset` gives it. It stands wherever a URL does.
 *
 * @example
 * const Logo = (props: { src: Asset }) => img({ src: props.src, alt: "" });
 */
export class Asset extends URL {
  /** @internal */
  constructor(standIn: string) {
    super(standIn, "asset:/");
    Object.defineProperty(this, "href", { value: standIn });
  }

  override toString(): string {
    return this.href;
  }

  override toJSON(): string {
    return this.href;
  }
}

/**
 * An island with its data: the value of an element's `island` prop.
 *
 * @example
 * const Plot = (props: { island: IslandProp }) => canvas({ island: props.island });
 */
export class IslandProp {
  readonly #text: string;

  /** @internal The data is read now, so a view that makes this follows all of it. */
  constructor(standIn: string, data: unknown) {
    this.#text = data === undefined ? standIn : `${standIn} ${jsonOf(data)}`;
  }

  /** The text of the attribute that starts the island. */
  toString(): string {
    return this.#text;
  }
}

function unfit(what: string, cause?: unknown): ToolipsError {
  const message = `An island's data goes to the browser as JSON, which cannot hold ${what}. Pass plain data.`;
  return new ToolipsError("BAD_VALUE", message, { cause });
}

function refuseNonData(key: string, value: unknown): unknown {
  const isLost =
    typeof value === "object"
      ? value instanceof Map || value instanceof Set || value instanceof Promise || isServable(value)
      : typeof value === "function" || typeof value === "symbol" || typeof value === "bigint";
  if (!isLost) return value;
  const what = typeof value === "bigint" ? "a bigint" : describe(value);
  throw unfit(key === "" ? what : `${what} (at ${describe(key)})`);
}

function jsonOf(data: unknown): string {
  try {
    return JSON.stringify(data, refuseNonData) ?? "null";
  } catch (error) {
    const isCycle = error instanceof TypeError && /circular|cyclic/i.test(error.message);
    throw isCycle ? unfit("a value that holds itself", error) : error;
  }
}

/**
 * What an island's function gets in the browser, after its element.
 *
 * @example
 * export default function (element: HTMLElement, { data, send, signal }: IslandContext<string>) {
 *   element.addEventListener("dblclick", () => send("note:open", data), { signal });
 * }
 */
export interface IslandContext<Data = unknown> {
  /** The data as it was when the island started. Later data goes to the `update` that the function returns. */
  readonly data: Data;
  /** Fires a bubbling CustomEvent on the element. A server callback gets `detail` as JSON. */
  send(event: string, detail?: unknown): void;
  /** Fires when the element leaves the page, or gets another island. */
  readonly signal: AbortSignal;
}
