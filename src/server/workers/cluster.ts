import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ToolipsError } from "../../base/error.ts";
import { longestTimer } from "../../base/limits.ts";
import { ignore } from "../../base/promises.ts";
import { bind } from "../lifecycle/listener.ts";
import type { ServerLimits } from "../limits.ts";
import { Child, type ChildEvents } from "./child.ts";
import { ConnectionQueue } from "./connection-queue.ts";
import type { Setup } from "./messages.ts";
import type { Plan } from "./plan.ts";
import { PrimaryLog } from "./primary-log.ts";

/** The pause before a worker is replaced doubles from the first to the longest, until one has lived a while. */
const [FIRST_PAUSE, LONGEST_PAUSE, HEALTHY_AFTER] = [100, 10_000, 5000];
/** What a stopping worker gets beyond its deadlines for requests and for hooks. */
const STOP_MARGIN = 5000;
/** The path of a local socket has room for about 100 bytes. */
const LONGEST_TMPDIR = 70;

/**
 * One row of the process table.
 *
 * @example
 * for (const { id, pid } of cluster.workers) console.log(id, pid);
 */
export interface WorkerInfo {
  /** Its `server.worker.id`. */
  readonly id: string;
  readonly pid: number;
}

/** One of the places that a worker fills. */
interface Slot {
  child?: Child;
  failures: number;
  timer?: NodeJS.Timeout;
}

/**
 * The primary of an app that runs on several processes: what `start` gives with `workers`.
 *
 * @example
 * const cluster = await start(new URL("./app.ts", import.meta.url), { workers: 4 });
 * await cluster.roll();
 */
export class Cluster {
  readonly #limits: ServerLimits;
  readonly #queue: ConnectionQueue;
  readonly #slots: Slot[];
  readonly #children = new Set<Child>();
  readonly #log = new PrimaryLog(this.#children);
  readonly #plan: Plan;
  #setup: Omit<Setup, "id"> | undefined;
  #url = "";
  #opening: Promise<string> | undefined;
  #rolling: Promise<unknown> = Promise.resolve();
  #stopping: Promise<void> | undefined;

  /** @internal */
  constructor(plan: Plan) {
    this.#plan = plan;
    this.#limits = plan.limits;
    this.#queue = new ConnectionQueue(plan.limits.stall);
    this.#slots = Array.from({ length: plan.workers }, () => ({ failures: 0 }));
  }

  /** The app's address, with `basePath` and no trailing slash. Empty if no HTTP port is open. */
  get url(): string {
    return this.#url;
  }

  /** The workers that take connections now. */
  get workers(): WorkerInfo[] {
    return this.#slots.flatMap(({ child }) =>
      child?.state === "serving" ? { id: child.id, pid: child.pid } : [],
    );
  }

  /** True from the moment `stop` is called. */
  get stopping(): boolean {
    return this.#stopping !== undefined;
  }

  /** @internal Starts the workers, and opens the port if they need it. If one cannot start, nothing is left running. */
  async listen(): Promise<this> {
    const { app, options } = this.#plan;
    try {
      const fits = process.platform === "win32" || Buffer.byteLength(tmpdir()) <= LONGEST_TMPDIR;
      this.#setup = { app, options, folder: mkdtempSync(join(fits ? tmpdir() : "/tmp", "toolips-")) };
      await Promise.all(this.#slots.map((slot) => this.#fill(slot)));
    } catch (error) {
      await this.stop({ deadline: 0 });
      throw error;
    }
    process.on("SIGHUP", this.#onHangUp).on("SIGTERM", this.#onTerminate).on("SIGINT", this.#onTerminate);
    const rows = this.workers.map(({ pid, id }, at) => row(`worker ${at + 1}`, pid, id));
    const table = [row("process", "pid", "id"), row("primary", process.pid, ""), ...rows];
    this.#noteWorkers("The workers have started", table.join("\n"));
    return this;
  }

  /**
   * Replaces the workers one at a time, each once its successor serves, so the app's files are read afresh.
   * If a successor cannot start, this rejects and the remaining workers stay.
   */
  roll(): Promise<void> {
    const rolled = this.#rolling.then(async () => {
      for (const slot of this.#slots) if (!this.stopping) await this.#fill(slot);
    });
    this.#rolling = rolled.catch(ignore);
    return rolled.catch((error) => (this.stopping ? undefined : Promise.reject(error)));
  }

  /** Closes the port, and has each worker stop as a Server does. Resolves when all have exited. */
  stop({ deadline = this.#limits.stop }: { readonly deadline?: number } = {}): Promise<void> {
    this.#stopping ??= this.#stop(Math.min(deadline, longestTimer));
    return this.#stopping;
  }

  async #stop(deadline: number): Promise<void> {
    for (const { timer } of this.#slots) clearTimeout(timer);
    if (this.#opening && this.#url === "") await this.#opening.catch(ignore);
    await this.#queue.close(this.workers.length > 0 ? deadline : 0);
    await Promise.all(Array.from(this.#children, (child) => this.#retire(child, deadline)));
    this.#queue.clear();
    this.#log.flush();
    if (this.#setup) rmSync(this.#setup.folder, { recursive: true, force: true });
    process.off("SIGHUP", this.#onHangUp).off("SIGTERM", this.#onTerminate).off("SIGINT", this.#onTerminate);
  }

  async #open(): Promise<string> {
    const { listener } = this.#queue;
    const origin = await bind(listener, this.#plan.listen);
    listener.on("error", (error) => this.#log.warn(`A connection could not be accepted: ${error.message}`));
    this.#url = origin + this.#plan.basePath;
    return origin;
  }

  /** Starts a worker, gives it the slot when it serves, and then stops the one that had it. */
  async #fill(slot: Slot): Promise<void> {
    const child = new Child(this.#setup as Omit<Setup, "id">, this.#events);
    this.#children.add(child);
    void child.exited.then(() => this.#children.delete(child));
    await child.ready;
    const old = slot.child;
    clearTimeout(slot.timer);
    slot.child = child;
    if (child.state !== "serving") this.#events.onLost(child, "it stopped");
    if (old) await this.#retire(old);
  }

  #noteWorkers(message: string, plain: string): void {
    const workers = this.workers.map(({ pid, id }) => `${pid}:${id}`).join();
    this.#log.notice(message, { primary: process.pid, workers }, plain);
  }

  #retire(child: Child, deadline = this.#limits.stop): Promise<void> {
    return child.stop(2 * deadline + STOP_MARGIN, deadline);
  }

  #replace(slot: Slot, why: string): void {
    if (this.stopping || slot.child?.state === "serving") return;
    const pause = Math.min(FIRST_PAUSE * 2 ** slot.failures++, LONGEST_PAUSE);
    this.#log.warn(`${why} Another starts in ${pause} ms.`);
    clearTimeout(slot.timer);
    slot.timer = setTimeout(
      () => this.#fill(slot).catch((error) => this.#replace(slot, asSentence(error))),
      pause,
    );
  }

  readonly #events: ChildEvents = {
    cluster: this,
    log: this.#log,
    patience: () => this.#limits.stall,
    // The port opens when the first worker asks. If that fails, a later one may ask again.
    onListen: async () => {
      if (this.stopping) throw new ToolipsError("CANNOT_LISTEN", "The cluster has stopped.");
      this.#opening ??= this.#open().catch((error) => {
        this.#opening = undefined;
        throw error;
      });
      return this.#opening;
    },
    onFree: (child) => this.#queue.free(child),
    onReturn: (socket) => this.#queue.enqueue(socket),
    onLost: (child, why) => {
      void this.#retire(child);
      const slot = this.#slots.find((one) => one.child === child);
      if (!slot) return;
      if (Date.now() - child.readyAt >= HEALTHY_AFTER) slot.failures = 0;
      this.#replace(slot, `The worker with pid ${child.pid} has gone (${why}).`);
    },
  };

  readonly #onHangUp = (): void => {
    this.roll().then(
      () =>
        this.stopping ||
        this.#noteWorkers(
          "The workers were replaced",
          `toolips: The workers are now ${this.workers.map(({ pid }) => pid)}.`,
        ),
      (error) => this.#log.warn(`${asSentence(error)} The roll has stopped, and the remaining workers stay.`),
    );
  };

  /** A second Ctrl+C does not wait. A second SIGTERM may be no more than a wrapper passing on the first. */
  readonly #onTerminate = (signal: string): void => {
    if (this.stopping && signal === "SIGINT" && Date.now() - this.#signalledAt > 500)
      for (const child of this.#children) child.kill();
    this.#signalledAt = Date.now();
    void this.stop();
  };
  #signalledAt = Number.POSITIVE_INFINITY;
}

function asSentence(error: unknown): string {
  return error instanceof ToolipsError ? error.message.replace(/\.?$/, ".") : `${error}.`;
}

function row(name: string, pid: number | string, id: string): string {
  return `${name.padEnd(12)}${`${pid}`.padEnd(10)}${id}`.trimEnd();
}
