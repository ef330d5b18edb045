import { channel } from "node:diagnostics_channel";
import { availableParallelism } from "node:os";
import { fileURLToPath, pathToFileURL } from "node:url";
import { ownProgram, runnable } from "../../base/compiled-apps.ts";
import { messageOf } from "../../base/error.ts";
import { badOption, wholeNumber } from "../../base/options.ts";
import { ToolipsError } from "../../components/index.ts";
import { Extension, type Server } from "../../server/index.ts";
import { absolutePath } from "../absolute-path.ts";
import { isFile } from "../disk.ts";
import { poolFailure, unwrap } from "./outcome.ts";
import type { Pool } from "./pool.ts";
import { Turns } from "./turns.ts";
import { untracked } from "./untracked.ts";
import type { Outcome } from "./worker.ts";

/**
 * Settings of a {@link Jobs} pool.
 *
 * @example
 * new Jobs(new URL("./work.ts", import.meta.url), { threads: 2, timeout: 30_000 });
 */
export interface JobsOptions {
  /** How many jobs run at once. Default: one less than the number of cores, and at least 1. */
  threads?: number;
  /** How many jobs may wait for a thread; the next one fails with `JOB_QUEUE_FULL`. Default: 10,000. */
  maxQueue?: number;
  /** The heap of each thread, in MiB. A job that outgrows it fails alone. Default: Node's own limit. */
  maxMemory?: number;
  /** Milliseconds that a job may take, waiting included. Default: no limit. */
  timeout?: number;
}

/**
 * Settings of one call of `run` or `map`.
 *
 * @example
 * await jobs.run("nthPrime", [100_000], { signal: c.signal, timeout: 5000 });
 */
export interface JobOptions {
  /** Cancels the work, even in the middle of a loop. `c.signal` does so when the visitor leaves. */
  signal?: AbortSignal;
  /** Replaces the pool's `timeout`. Under `map` it holds for each item. */
  timeout?: number;
}

type Name<M> = { [K in keyof M]: M[K] extends (...args: never) => unknown ? K : never }[keyof M] & string;
type Args<F> = F extends (...args: infer A) => unknown ? A : never;
type Result<F> = F extends (...args: never) => infer R ? Awaited<R> : never;
type Item<F> = F extends (item: infer I) => unknown ? I : never;
type Call<F> =
  [] extends Args<F> ? [args?: Args<F>, options?: JobOptions] : [args: Args<F>, options?: JobOptions];

/**
 * Runs a module's exported functions on a pool of threads, so that heavy work never stalls a page.
 * Arguments and results are copied between threads, as by `structuredClone`.
 *
 * @example
 * import type * as work from "./work.ts";
 * export const jobs = new Jobs<typeof work>(new URL("./work.ts", import.meta.url));
 * export const prime = route("/prime", async (c) => ({
 *   prime: await jobs.run("nthPrime", [100_000], { signal: c.signal }),
 * }));
 */
export class Jobs<M extends object = Record<string, (...args: unknown[]) => unknown>> extends Extension {
  /** How many jobs run at once. */
  readonly threads: number;
  readonly #path: string;
  readonly #module: string;
  readonly #maxQueue: number;
  readonly #maxMemory: number | undefined;
  readonly #timeout: number | undefined;
  readonly #unfinished = new Set<AbortController>();
  /** Jobs wait here, since piscina starts a thread for a new job, but not for one in its own queue. */
  readonly #turns: Turns;
  #pool: Promise<Pool> | undefined;
  #server: Server | undefined;

  constructor(module: string | URL, options: JobsOptions = {}) {
    super();
    const {
      threads = Math.max(1, availableParallelism() - 1),
      maxQueue = 10_000,
      maxMemory,
      timeout,
    } = options;
    this.#module = runnable(pathToFileURL(absolutePath("The module of Jobs", module)).href);
    this.#path = fileURLToPath(this.#module);
    this.threads = wholeNumber("The threads of Jobs", threads, 1, 1024);
    this.#turns = new Turns(this.threads);
    this.#maxQueue = wholeNumber("The maxQueue of Jobs", maxQueue, 0);
    if (maxMemory !== undefined) this.#maxMemory = wholeNumber("The maxMemory of Jobs", maxMemory, 16);
    if (timeout !== undefined) this.#timeout = wholeNumber("The timeout of Jobs", timeout, 1);
    // Only threads import the module, so `toolips dev` learns of it here.
    channel("toolips:jobs").publish(this.#path);
  }

  /** How many jobs are running or waiting. */
  get pending(): number {
    return this.#unfinished.size;
  }

  /**
   * Calls the function `name` with `args` on a thread.
   *
   * @example
   * const thumbnail = await jobs.run("resize", [bytes, 200], { timeout: 5000 });
   */
  run<K extends Name<M>>(name: K, ...[args, options]: Call<M[K]>): Promise<Result<M[K]>> {
    return this.#run(name, untracked(args ?? []), options ?? {}) as Promise<Result<M[K]>>;
  }

  /**
   * Calls `name` on each item, over all threads, and gives the results in the items' order. The first
   * failure cancels the rest. Other jobs take turns with a long `map`, and do not wait for its end.
   *
   * @example
   * const primes = await jobs.map("nthPrime", [10, 100, 1000]);
   */
  async map<K extends Name<M>>(
    name: K,
    items: Iterable<Item<M[K]>>,
    { signal, timeout }: JobOptions = {},
  ): Promise<Result<M[K]>[]> {
    const queue = untracked([...items]).entries();
    const results: Result<M[K]>[] = [];
    const lanes = Array.from({ length: this.threads }, () => new AbortController());
    const cancel = (reason: unknown) => {
      for (const lane of lanes) lane.abort(reason);
    };
    const unwatch = watch(signal, cancel);
    const work = async (lane: AbortController) => {
      for (const [index, item] of queue) {
        results[index] = (await this.#run(name, [item], { signal: lane.signal, timeout })) as Result<M[K]>;
      }
    };
    try {
      await Promise.all(lanes.map(work));
      return results;
    } catch (error) {
      cancel(error);
      throw error;
    } finally {
      unwatch();
    }
  }

  /** Ends the threads; unfinished jobs fail with `JOB_STOPPED`. A later job starts them again. */
  stop(): Promise<void> {
    return this.#close(new ToolipsError("JOB_STOPPED", "The pool was stopped before this job finished."));
  }

  override onStart(server: Server): void {
    this.#server = server;
    this.#checkModule();
  }

  override onStop(): Promise<void> {
    return this.stop();
  }

  async #close(reason: unknown): Promise<void> {
    const pool = this.#pool;
    this.#pool = undefined;
    for (const job of this.#unfinished) job.abort(reason);
    await (await pool)?.destroy();
  }

  /** piscina replaces no thread that dies while it starts, which would leave the queue waiting for ever. */
  #closeIfDead(pool: Pool | undefined, reason: unknown): void {
    if (pool?.threads.length === 0 && pool.queueSize > 0) void this.#close(reason);
  }

  /** Throws if the module or the program that the threads run is missing. Gives that program's path. */
  #checkModule(): string {
    const locate = (): URL => new URL(`./worker${import.meta.url.slice(-3)}`, import.meta.url);
    const program = ownProgram(locate, "JOB_MODULE", "Jobs");
    if (isFile(this.#path)) return program;
    const advice = 'To name a file beside the app, write new URL("./work.ts", import.meta.url).';
    throw new ToolipsError("JOB_MODULE", `Jobs cannot find the file ${this.#path}. ${advice}`);
  }

  async #run(
    name: string,
    args: unknown[],
    { signal, timeout = this.#timeout }: JobOptions,
  ): Promise<unknown> {
    if (!Array.isArray(args)) throw badOption(`The arguments of the job "${name}"`, args, "an array");
    if (timeout !== undefined) wholeNumber(`The timeout of the job "${name}"`, timeout, 1);
    signal?.throwIfAborted();
    if (this.pending >= this.threads + this.#maxQueue) {
      const advice = `${this.#maxQueue} jobs are waiting, which is the pool's maxQueue. Try later, or raise that`;
      throw new ToolipsError("JOB_QUEUE_FULL", `The job "${name}" was refused: ${advice}.`);
    }
    this.#pool ??= this.#open();
    const opening = this.#pool;
    const job = new AbortController();
    const expire = () =>
      job.abort(new ToolipsError("JOB_TIMEOUT", `The job "${name}" ran past its timeout of ${timeout} ms.`));
    const timer = timeout === undefined ? undefined : setTimeout(expire, timeout);
    const unwatch = watch(signal, (reason) => job.abort(reason));
    this.#unfinished.add(job);
    let outcome: Outcome;
    let pool: Pool | undefined;
    try {
      outcome = await this.#turns.take(job.signal, async () => {
        pool = await opening;
        return pool.run({ module: this.#module, name, args }, { signal: job.signal });
      });
    } catch (error) {
      job.signal.throwIfAborted();
      const failure = poolFailure(name, error);
      this.#closeIfDead(pool, failure);
      throw failure;
    } finally {
      this.#unfinished.delete(job);
      clearTimeout(timer);
      unwatch();
    }
    return unwrap(outcome, name, this.#path);
  }

  #open(): Promise<Pool> {
    const program = this.#checkModule();
    const limits = this.#maxMemory ? { maxOldGenerationSizeMb: this.#maxMemory } : undefined;
    const opening = import("./pool.ts").then(({ openPool }) =>
      openPool(program, this.#path, this.threads, limits),
    );
    return opening.then((pool) =>
      // A thread can also die between jobs, of a timer that a job left behind.
      pool.on("error", (cause) => {
        const message = `A thread of ${this.#path} died outside any job: ${messageOf(cause)}`;
        const error = new ToolipsError("JOB_THREAD_DIED", message, { cause });
        this.#closeIfDead(pool, error);
        if (this.#server) this.#server.report(error);
        else console.error(error);
      }),
    );
  }
}

function watch(signal: AbortSignal | undefined, cancel: (reason: unknown) => void): () => void {
  const listener = () => cancel(signal?.reason);
  if (signal?.aborted) listener();
  else signal?.addEventListener("abort", listener);
  return () => signal?.removeEventListener("abort", listener);
}
