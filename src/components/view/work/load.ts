import { describe, ToolipsError } from "../../../base/error.ts";
import type { Reader } from "../../state/readers.ts";
import { isSameContent } from "./inputs.ts";
import { Work, type WorkHost, type WorkPlace } from "./work.ts";

/** What a render asks of a load. */
export interface Demand {
  readonly inputs: unknown;
  readonly loader: (signal: AbortSignal) => unknown;
  readonly rooms: readonly string[];
}

/** How many times in a row a load's answer may change its own inputs. */
export const LONGEST_CHAIN = 100;

/** One `self.load` of an instance. A render only says what it wants, since it may be undone. Runs begin at the commit. */
export class ViewLoad extends Work {
  /** There is none while the view's last render has not named the load. */
  #demand: Demand | undefined;
  /** The inputs of the last run, unless that is known to be out of date. */
  #inputs: unknown;
  #error: Error | undefined;
  #hasAnswer = false;
  /** A message has cut one run short. Later ones wait for this run, so that a busy room cannot hold all answers back. */
  #isProtected = false;
  #runsAgain = false;
  /** Whether an answer has come since the view last rendered, and has made it due. */
  #answered = false;
  #chain = 0;
  #reader: Reader | undefined;
  readonly #rooms = new Map<string, () => void>();

  constructor(place: WorkPlace) {
    super("load", place);
    this.show({ value: undefined, error: undefined, loading: true, reload: () => this.#reload() });
  }

  /** `reader` is the view, on a live page. */
  declare(demand: Demand | undefined, reader?: Reader): void {
    const before = this.#demand;
    if (before === undefined && demand === undefined) return;
    const { host } = this.place;
    this.#demand = demand;
    this.#reader = reader;
    this.#countChain();
    this.#showStatus();
    host?.transaction.onRollback(() => {
      this.#demand = before;
      this.#showStatus();
    });
    host?.transaction.onCommit(() => this.#commit(host));
  }

  override end(): void {
    super.end();
    this.#follow([]);
  }

  protected settled(value: unknown, error: Error | undefined): void {
    this.#error = error;
    this.#hasAnswer = true;
    this.#answered = [this.#reader?.sources].flat().includes(this.cell);
    if (error === undefined) this.show({ value });
    if (this.#runsAgain) this.#start(true);
    this.#showStatus();
  }

  get #isOutdated(): boolean {
    return this.#demand !== undefined && !isSameContent(this.#demand.inputs, this.#inputs);
  }

  #showStatus(): void {
    const loading = this.isRunning || this.#isOutdated;
    this.show({ loading, error: loading ? undefined : this.#error });
  }

  /** Inputs such as `Date.now()` differ in each render, and each answer causes a render. */
  #countChain(): void {
    this.#chain = this.#answered && this.#isOutdated ? this.#chain + 1 : 0;
    this.#answered = false;
    if (this.#chain >= LONGEST_CHAIN) throw endlessLoad(this.place);
  }

  #commit(host: WorkHost): void {
    if (this.isEnded) return;
    if (this.#demand === undefined) {
      if (this.isRunning) this.#forget();
      return;
    }
    // Rooms come first, or a message just after the loader's read would be missed.
    this.#follow(this.#demand.rooms, host);
    if (this.#isOutdated) this.#start(false);
  }

  #follow(rooms: readonly string[], host?: WorkHost): void {
    for (const [room, leave] of this.#rooms) if (!rooms.includes(room) && this.#rooms.delete(room)) leave();
    for (const room of rooms) {
      if (host === undefined || this.#rooms.has(room)) continue;
      const leave = host.follow(room, () => this.#refresh());
      this.#rooms.set(room, leave);
    }
  }

  #reload(): void {
    this.refuseInRender("reload");
    this.place.host?.catchUp?.();
    this.#start(false);
  }

  #refresh(): void {
    if (this.isRunning && this.#isProtected) this.#runsAgain = true;
    else this.#start(true, this.isRunning);
  }

  #start(isRefresh: boolean, isProtected = isRefresh): void {
    const { host } = this.place;
    const demand = this.#demand;
    if (host === undefined || this.isEnded) return;
    if (demand === undefined) return void this.#forget();
    const isAwaited = !isRefresh || !this.#hasAnswer || this.#isOutdated;
    if (isAwaited) this.#hasAnswer = false;
    this.#inputs = demand.inputs;
    this.#isProtected = isProtected;
    this.#runsAgain = false;
    const run = this.run(host, demand.loader);
    if (isAwaited) host.waitFor(run);
    this.#showStatus();
  }

  /** No render wants it now, so it runs when one next does. */
  #forget(): void {
    this.#inputs = undefined;
    this.abort();
  }
}

function endlessLoad({ view, name }: WorkPlace): ToolipsError {
  const why = `The inputs of the load ${describe(name)} of the view ${view} changed after each of ${LONGEST_CHAIN} answers in a row. Look among them for what is new in each render, such as a function or Date.now().`;
  return new ToolipsError("VIEW_LOOP", why);
}
