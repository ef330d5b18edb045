import type { IslandContext } from "../../components/assets/handles.ts";
import { fail } from "../runtime/host.ts";
import { loadIsland, loadSheet, whenParsed } from "./loading.ts";

/** How long events wait for an island's async function to finish, in milliseconds. It may never do so. */
const START_WAIT = 5000;

interface Handle {
  update?(data: unknown): unknown;
}

type Start = (element: Element, context: IslandContext) => Handle | undefined | Promise<Handle | undefined>;

const parse = (json: string): unknown => (json ? JSON.parse(json) : undefined);

/** The island of one element, from the loading of its module until it is stopped. */
export class RunningIsland {
  readonly element: Element;
  /** The name of its built file. */
  readonly name: string;
  /** True until it can be expected to listen for events. */
  starting = true;
  readonly #life = new AbortController();
  readonly #onStarted: () => void;
  #handle: Handle | undefined;
  #sheet: Element | undefined;
  /** The element's data as JSON, and the last that the island was given. */
  #json: string;
  #given = "";

  constructor(element: Element, name: string, json: string, folder: URL, onStarted: () => void) {
    this.element = element;
    this.name = name;
    this.#json = json;
    this.#onStarted = onStarted;
    void this.#guard(() => this.#start(new URL(name, folder).href)).then(() => this.#started());
  }

  give(json: string): void {
    this.#json = json;
    const handle = this.#handle;
    if (!handle || json === this.#given || this.#life.signal.aborted) return;
    this.#given = json;
    void this.#guard(() => handle.update?.(parse(json)));
  }

  /** With `dropsSheet`, its styles go too, since they would mix with those of the version that replaces it. */
  stop(dropsSheet: boolean): void {
    if (dropsSheet) this.#sheet?.remove();
    this.#life.abort();
    queueMicrotask(() => this.#started());
  }

  async #start(url: string): Promise<void> {
    const { element } = this;
    const { signal } = this.#life;
    const [[start, sheet]] = await Promise.all([loadIsland(url, signal), whenParsed(element)]);
    const root = element.getRootNode();
    const href = sheet?.getAttribute("href");
    const applied = href && root instanceof ShadowRoot ? await loadSheet(href, root) : sheet;
    if (signal.aborted) return;
    this.#sheet = applied;
    this.#given = this.#json;
    const send = (event: string, detail?: unknown): void => {
      // It is composed, so that it leaves a shadow root.
      const init = { bubbles: true, composed: true, detail };
      if (!signal.aborted) element.dispatchEvent(new CustomEvent(event, init));
    };
    const result = (start as Start)(element, { data: parse(this.#json), send, signal });
    setTimeout(() => this.#started(), START_WAIT);
    this.#handle = await result;
    this.give(this.#json);
  }

  #started(): void {
    if (!this.starting) return;
    this.starting = false;
    this.#onStarted();
  }

  async #guard(work: () => unknown): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (this.#life.signal.aborted && (error as Error | undefined)?.name === "AbortError") return;
      fail("ISLAND_FAILED", `The island ${this.name} failed: ${error}`);
      // This has the stack.
      console.error(error);
    }
  }
}
