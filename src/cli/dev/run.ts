import { type ChildProcess, fork } from "node:child_process";
import type { Socket } from "node:net";
import { ignore } from "../../base/promises.ts";
import type { Problem } from "../../browser/dev/status.ts";
import { standInSecret } from "../../server/cookies/seals.ts";
import type { Taker } from "../../server/workers/connection-queue.ts";
import { HandOver } from "../../server/workers/hand-over.ts";
import { hostStore, type Store } from "../../session/index.ts";
import type { FromRunner, ToRunner, Wrapped } from "./messages.ts";

/** How long a run gets to stop before it is killed, as one in an endless loop must be. */
const STOP_WAIT = 2500;
/** The token of an app with a LocalGuard, whose printed address must outlast a reload. */
const TOKEN = crypto.randomUUID();
const RUNNER = new URL(`./runner${import.meta.url.slice(-3)}`, import.meta.url);

/** What a Run reports to its supervisor. */
export interface RunListener {
  onUse(path: string, since: number): void;
  onServe(path: string, address: string): void;
  /** A connection that was passed to the run, on which it has read nothing, and now never will. */
  onUntaken(socket: Socket): void;
}

/** One process, which runs one version of the app. It is started ahead of need, so that a reload is quick. */
export class Run implements Taker {
  /** Whether it may be given connections. */
  serving = false;
  /** Resolves when the process has ended, with the reason. */
  readonly ended: Promise<Problem>;
  readonly #child: ChildProcess;
  readonly #ready: Promise<unknown>;
  readonly #handOver: HandOver;
  #answer: ((message: FromRunner) => void) | undefined;

  constructor(store: Store, { onUse, onServe, onUntaken }: RunListener) {
    this.#child = fork(RUNNER, {
      env: { TOOLIPS_TOKEN: TOKEN, ...process.env, ...standInSecret(), TOOLIPS_PARENT_STORE: "1" },
    });
    this.#handOver = new HandOver((number, socket) => this.tell(["connection", number], socket), onUntaken);
    hostStore(this.#child, store);
    let problem: Problem | undefined;
    this.#child.on("message", (wrapped: Wrapped<FromRunner> | null) => {
      const message = wrapped?.toolipsDev;
      if (message?.[0] === "uses") onUse(message[1], message[2]);
      else if (message?.[0] === "served") onServe(message[1], message[2]);
      else if (message?.[0] === "taken") this.#handOver.taken(message[1]);
      else if (message?.[0] === "failed") problem = message[1];
      else if (message) this.#answer?.(message);
    });
    this.ended = new Promise((resolve) => {
      this.#child.on("error", ({ message }) => resolve({ message }));
      this.#child.on("close", (code, signal) => {
        resolve(problem ?? { message: `The app's process ended with ${signal ?? `code ${code}`}.` });
      });
    });
    void this.ended.then(() => {
      this.serving = false;
      this.#handOver.recallAll();
    });
    this.#ready = this.#next();
  }

  get killed(): boolean {
    return this.#child.killed;
  }

  /** Sends a message, and gives the answer, or the problem that ended the process instead. */
  async ask(message: ToRunner): Promise<FromRunner> {
    await this.#ready;
    this.tell(message);
    return this.#next();
  }

  /** A message fails to go only if the process has ended, which `ended` reports. */
  tell(message: ToRunner, socket?: Socket): void {
    this.#child.send({ toolipsDev: message }, socket, { keepOpen: true }, ignore);
  }

  offer(socket: Socket): boolean {
    this.#handOver.pass(socket);
    return true;
  }

  async stop(): Promise<void> {
    this.serving = false;
    const timer = setTimeout(() => this.kill(), STOP_WAIT);
    this.tell(["stop"]);
    await this.ended;
    clearTimeout(timer);
  }

  kill(): void {
    this.#child.kill("SIGKILL");
  }

  #next(): Promise<FromRunner> {
    return new Promise((resolve) => {
      this.#answer = resolve;
      void this.ended.then((problem) => resolve(["failed", problem]));
    });
  }
}
