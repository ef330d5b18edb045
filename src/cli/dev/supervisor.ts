import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { hasCode } from "../../base/error.ts";
import { longestTimer } from "../../base/limits.ts";
import { ignore } from "../../base/promises.ts";
import type { Problem } from "../../browser/dev/status.ts";
import { bind, type ListenOptions } from "../../server/lifecycle/listener.ts";
import { ConnectionQueue } from "../../server/workers/connection-queue.ts";
import { MemoryStore } from "../../session/index.ts";
import { announce } from "../addresses.ts";
import { showProblem } from "../problem.ts";
import { MountedFiles } from "./mounted-files.ts";
import { Run } from "./run.ts";
import { Watcher } from "./watcher.ts";

const DEFAULT_PORT = 8000;
const PORTS_TRIED = 50;

/**
 * `toolips dev`. It holds what must outlive a reload, the port and the pages' state, and runs each version
 * of the app in a process of its own. Open pages are revived by the new one.
 */
export class Supervisor {
  readonly #app: URL;
  readonly #basePath: string;
  readonly #listen: ListenOptions;
  readonly #store = new MemoryStore();
  readonly #watcher = new Watcher(
    (paths) => void this.#reload(paths.at(-1)).catch((error) => this.#quit(error)),
  );
  readonly #mounted = new MountedFiles((addresses) => this.#serving?.tell(["changed", addresses]));
  /** A connection that comes between two runs waits for as long as the next one takes to start. */
  readonly #queue = new ConnectionQueue(longestTimer);
  #serving: Run | undefined;
  /** A version that has loaded, and whose `onStart` hooks are running. */
  #starting: Run | undefined;
  #loading: Run | undefined;
  #spare: Run | undefined;
  #swapping: Promise<unknown> = Promise.resolve();
  #url: string | undefined;
  #announced = false;
  #stopped = false;

  constructor(app: URL, basePath: string, listen: ListenOptions) {
    this.#app = app;
    this.#basePath = basePath;
    this.#listen = listen;
  }

  async start(): Promise<void> {
    this.#watcher.add(fileURLToPath(this.#app), Date.now());
    await this.#reload();
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    this.#watcher.stop();
    this.#mounted.stop();
    this.#queue.listener.close();
    for (const run of [this.#loading, this.#starting, this.#spare]) run?.kill();
    await this.#serving?.stop();
  }

  #newRun(): Run {
    const run = this.#spare ?? this.#fork();
    this.#spare = undefined;
    return run;
  }

  #fork(): Run {
    return new Run(this.#store, {
      onUse: (path, since) => this.#watcher.add(path, since),
      onServe: (path, address) => this.#mounted.add(path, address),
      onUntaken: (socket) => this.#queue.enqueue(socket),
    });
  }

  async #reload(changed?: string): Promise<void> {
    this.#loading?.kill();
    const run = this.#newRun();
    this.#loading = run;
    const answer = await run.ask(["load", this.#app.href, this.#basePath]);
    if (this.#loading !== run || this.#stopped) return;
    this.#loading = undefined;
    // A start that never ends must not hold up the edit that mends it.
    this.#starting?.kill();
    this.#starting = answer[0] === "failed" ? undefined : run;
    if (answer[0] === "failed") await this.#inTurn(() => this.#report(answer[1]));
    else if ((await this.#inTurn(() => this.#swap(run, null))) && changed)
      console.log(`Reloaded: ${relative(".", changed)} changed.`);
    if (!this.#stopped) this.#spare ??= this.#fork();
  }

  #inTurn<T>(step: () => Promise<T>): Promise<T> {
    const result = this.#swapping.then(step);
    this.#swapping = result.catch(ignore);
    return result;
  }

  /** Shows a problem over the last good version, or on a page of its own if there is none. */
  async #report(problem: Problem): Promise<void> {
    console.error(showProblem(problem));
    if (this.#serving) this.#serving.tell(["problem", problem]);
    else await this.#swap(this.#newRun(), problem);
  }

  /** The old run stops first, since it may hold ports or files that the new one needs. */
  async #swap(run: Run, problem: Problem | null): Promise<boolean> {
    const old = this.#serving;
    this.#serving = undefined;
    await old?.stop();
    const answer = await run.ask(["serve", this.#basePath, problem]);
    if (this.#starting === run) this.#starting = undefined;
    if (run.killed) return run.ended.then(() => false);
    if (answer[0] !== "serving") {
      if (answer[0] === "failed" && !problem) await this.#report(answer[1]);
      return false;
    }
    this.#serving = run;
    run.serving = true;
    void run.ended.then((crash) => this.#ended(run, crash));
    const opens = answer[1] && this.#url === undefined;
    if (opens) this.#url = (await this.#bind()) + this.#basePath;
    if (opens || !this.#announced) announce([this.#url ?? "", ...answer[2]]);
    this.#announced = true;
    this.#queue.free(run);
    return true;
  }

  #ended(run: Run, problem: Problem): void {
    if (this.#serving !== run || this.#stopped) return;
    this.#serving = undefined;
    this.#inTurn(() => this.#report(problem)).catch((error) => this.#quit(error));
  }

  async #bind(): Promise<string> {
    const { port, host } = this.#listen;
    for (let next = port ?? DEFAULT_PORT; ; next++) {
      try {
        return await bind(this.#queue.listener, { host, port: next });
      } catch (error) {
        const mayMove = port === undefined && next < DEFAULT_PORT + PORTS_TRIED;
        if (!mayMove || !hasCode(error, "PORT_TAKEN")) throw error;
      }
    }
  }

  #quit(error: Error): void {
    console.error(`toolips: ${error.message}`);
    void this.stop().then(() => process.exit(1));
  }
}
