import { performance } from "node:perf_hooks";
import { setImmediate as nextTurn, setTimeout as pause } from "node:timers/promises";
import { ToolipsError } from "../base/error.ts";
import { Frame, type FrameHooks } from "./dom/frame.ts";
import { Gestures } from "./gestures.ts";
import type { Network } from "./network.ts";

/** How often a wait for something slow looks again, in milliseconds. */
const POLL = 2;

/** The options of `visit` that hold for each of the visitor's tabs. */
export interface TabSettings {
  readonly scripts: boolean;
  readonly timeout: number;
}

/** A tab's one document after another, and the waiting until it has nothing left to do. */
export class Browsing implements FrameHooks {
  readonly network: Network;
  readonly settings: TabSettings;
  readonly alerts: string[] = [];
  readonly logs: string[] = [];
  readonly #release: () => Promise<void>;
  readonly #failures: unknown[] = [];
  #shown: { frame: Frame; gestures: Gestures } | undefined;
  #navigation: Promise<unknown> = Promise.resolve();
  #requests = 0;
  #closed = false;

  constructor(network: Network, settings: TabSettings) {
    this.network = network;
    this.settings = settings;
    this.#release = network.hold();
  }

  get shown(): { frame: Frame; gestures: Gestures } {
    if (this.#shown && !this.#closed) return this.#shown;
    throw new ToolipsError(
      "TAB_CLOSED",
      "This tab is closed. Await each action before the tab goes out of scope.",
    );
  }

  readonly alert = (message: string): void => void this.alerts.push(message);
  readonly log = (message: string): void => void this.logs.push(message);
  readonly fail = (error: unknown): void => void this.#failures.push(error);

  readonly navigate = (url: URL, init?: RequestInit | Promise<RequestInit>): void => {
    this.#navigation = this.track(
      this.#navigation.then(async () => this.#load(url, await init)).catch(this.fail),
    );
  };

  track<T>(work: Promise<T>): Promise<T> {
    this.#requests++;
    return work.finally(() => this.#requests--);
  }

  /** Waits until every event is answered and every page is loaded, then throws the first failure, if any. */
  async settle(untilIdle = false): Promise<void> {
    const deadline = performance.now() + this.settings.timeout;
    for (let calm = 0; calm < 2; ) {
      const window = this.#shown?.frame.window;
      window?.dispatchEvent(new window.Event("toolips:flush"));
      await nextTurn();
      let awaited = this.#requests > 0 ? "a request to be answered" : this.#shown?.frame.awaited;
      if (untilIdle && this.#shown?.frame.wire.isBusy)
        awaited ??= "its loads, tasks and deferred parts to end";
      calm = awaited && !this.#closed ? 0 : calm + 1;
      if (calm > 0) continue;
      if (performance.now() > deadline) {
        this.fail(
          new ToolipsError(
            "TIMEOUT",
            `The page waited ${this.settings.timeout} ms for ${awaited} (timeout).`,
          ),
        );
        break;
      }
      await pause(POLL);
    }
    this.#throwFailure();
  }

  /** Waits until a check neither throws nor gives `false`. */
  async until(check: () => unknown): Promise<void> {
    const deadline = performance.now() + this.settings.timeout;
    for (;;) {
      this.#throwFailure();
      let cause: unknown;
      try {
        if ((await check()) !== false) return;
      } catch (error) {
        cause = error;
      }
      if (performance.now() > deadline) {
        const last = cause instanceof Error ? cause.message : `${check} gave false`;
        throw new ToolipsError("TIMEOUT", `After ${this.settings.timeout} ms (timeout): ${last}`, { cause });
      }
      await pause(POLL);
    }
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    await this.#shown?.frame.close();
    await this.#release();
    this.#throwFailure();
  }

  #throwFailure(): void {
    if (this.#failures.length > 0) throw this.#failures.splice(0)[0];
  }

  async #load(url: URL, init: RequestInit | undefined): Promise<void> {
    const answer = await this.network.fetch(url, { headers: { accept: "text/html,*/*" }, ...init });
    for (const failure of answer.failures) this.fail(failure);
    if (this.#shown && answer.status === 204) return;
    await this.#shown?.frame.close();
    const frame = await Frame.create(this.network, answer, this);
    this.#shown = { frame, gestures: new Gestures(frame.window) };
    await (this.#closed ? frame.close() : frame.load());
  }
}
