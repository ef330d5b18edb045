import type { Worker as ClusterWorker } from "node:cluster";
import { randomBytes } from "node:crypto";
import { rmSync } from "node:fs";
import type { Socket } from "node:net";
import { ToolipsError } from "../../base/error.ts";
import { longestTimer } from "../../base/limits.ts";
import { ignore } from "../../base/promises.ts";
import type { Cluster } from "./cluster.ts";
import type { Taker } from "./connection-queue.ts";
import { fork } from "./fork.ts";
import { HandOver } from "./hand-over.ts";
import {
  type Failure,
  type Line,
  type Setup,
  type ToPrimary,
  type ToWorker,
  unwrap,
  wrap,
} from "./messages.ts";
import { Port } from "./port.ts";
import type { LineTaker, PrimaryLog } from "./primary-log.ts";
import { Pulse } from "./pulse.ts";
import type { PrimaryService } from "./worker.ts";
import { addressOf } from "./worker-relay.ts";

const BOOT_LIMIT = 120_000;
/** How long a worker may say nothing of a connection before it is asked. */
const CHECK_AFTER = 1000;
const UNSHAREABLE = "Workers cannot share a UDP port on this system. Run the udp service without workers.";

/** What a Child tells the primary. */
export interface ChildEvents {
  readonly cluster: Cluster;
  readonly log: PrimaryLog;
  /** How long it may say nothing. */
  patience(): number;
  /** Its app needs the port. This gives the origin. */
  onListen(): Promise<string>;
  /** It can take a connection. */
  onFree(child: Child): void;
  /** It was ready, and now is stopping or dead. This comes once. */
  onLost(child: Child, why: string): void;
  /** It died before it took this connection, or the connection did not reach it. */
  onReturn(socket: Socket): void;
}

function errorOf({ code, message, stack }: Failure): ToolipsError {
  const cause = Object.assign(new Error(message), { stack });
  return code
    ? new ToolipsError(code, message, { cause })
    : new ToolipsError("WORKER_FAILED", `A worker could not start the app: ${message}`, { cause });
}

/** One worker process, as the primary sees it. */
export class Child implements Taker, LineTaker {
  readonly id = randomBytes(5).toString("hex");
  /** Rejects if the process ends before the app has started. */
  readonly ready: Promise<void>;
  readonly exited: Promise<void>;
  state: "starting" | "serving" | "stopping" | "gone" = "starting";
  readyAt = 0;
  readonly #process: ClusterWorker;
  readonly #events: ChildEvents;
  readonly #ports = new Map<number, Port>();
  readonly #handOver: HandOver;
  #reminder: NodeJS.Timeout | undefined;
  #killer: NodeJS.Timeout | undefined;
  #pulse: Pulse | undefined;
  #failure: ToolipsError | undefined;

  constructor(setup: Omit<Setup, "id">, events: ChildEvents) {
    this.#events = events;
    const worker = fork(setup.app);
    this.#process = worker;
    this.#handOver = new HandOver(
      (number, socket) => worker.send(wrap(["connection", number]), socket, { keepOpen: true }, ignore),
      events.onReturn,
    );
    this.#killer = setTimeout(() => {
      this.#fail(new ToolipsError("WORKER_FAILED", `A worker did not start within ${BOOT_LIMIT} ms.`));
    }, BOOT_LIMIT);
    const ended = new Promise<string>((resolve) => {
      // The last messages may be read in the same turn as the exit.
      worker.once("exit", (code, signal) => setImmediate(resolve, signal ?? `exit code ${code}`));
      worker.on("error", (error: NodeJS.ErrnoException) => {
        if (worker.process.pid === undefined) resolve(error.message);
        // node:cluster could not hand over a socket, for which the worker would wait for ever.
        else if (error.code === "ENOTSUP")
          this.#fail(new ToolipsError("LISTEN_FAILED", UNSHAREABLE, { cause: error }));
      });
    });
    this.ready = new Promise((resolve, reject) => {
      worker.on("message", (wrapped) => {
        const message = unwrap<ToPrimary>(wrapped);
        if (message?.[0] === "hello") this.#send(["setup", { ...setup, id: this.id }]);
        else if (message) this.#receive(message);
        if (this.state === "serving") resolve();
      });
      void ended.then((how) =>
        reject(this.#failure ?? new ToolipsError("WORKER_FAILED", `A worker ended as it started (${how}).`)),
      );
    });
    this.exited = ended.then((how) => this.#end(how, addressOf(setup.folder, this.id)));
  }

  get pid(): number {
    return this.#process.process.pid ?? 0;
  }

  get serving(): boolean {
    return this.state === "serving";
  }

  /** A worker gets its next connection when it has taken the last, so a busy one is passed over. */
  offer(socket: Socket): boolean {
    const number = this.#handOver.pass(socket);
    // Node drops the message without a word if the worker has no file descriptor to spare.
    this.#reminder = setTimeout(() => this.#send(["check", number]), CHECK_AFTER);
    return false;
  }

  /** Asks the worker to drain, and kills it if it is still there after `patience` ms. */
  stop(patience: number, deadline?: number): Promise<void> {
    if (this.state === "starting") this.kill();
    else if (this.state === "serving") {
      this.#send(["stop", deadline ?? null]);
      this.#killer = setTimeout(() => this.kill(), Math.min(patience, longestTimer));
    }
    if (this.state !== "gone") this.state = "stopping";
    return this.exited;
  }

  tell(number: number, line: Line): void {
    this.#send(["line", number, line]);
  }

  kill(): void {
    this.#process.process.kill("SIGKILL");
  }

  #send(message: ToWorker): void {
    this.#process.send(wrap(message), ignore);
    this.#pulse?.sent(message);
  }

  #receive(message: ToPrimary): void {
    this.#pulse?.heard(message[0] === "pong");
    if (message[0] === "service") this.#ports.get(message[1])?.receive(message[2]);
    else if (message[0] === "connect") void this.#connect(message[1], message[2]);
    else if (message[0] === "failed") this.#failure = errorOf(message[1]);
    else if (message[0] === "leaving" && this.state === "serving") this.#events.onLost(this, "it stopped");
    else if (message[0] === "logged") this.#events.log.taken(message[1]);
    else if (message[0] === "listen") this.#listen();
    else if (message[0] === "accepted") {
      clearTimeout(this.#reminder);
      this.#handOver.taken(message[1]);
      this.#events.onFree(this);
    } else if (message[0] === "checked" && this.#handOver.recall(message[1])) {
      this.#events.onFree(this);
    } else if (message[0] === "ready" && this.state === "starting") {
      clearTimeout(this.#killer);
      this.state = "serving";
      this.readyAt = Date.now();
      this.#pulse = new Pulse(this.#events.patience(), {
        ping: () => this.#send(["ping"]),
        giveUp: (why) => this.#fail(new ToolipsError("WORKER_FAILED", why)),
      });
      this.#events.log.welcome(message[1]);
      this.#events.onFree(this);
    }
  }

  #listen(): void {
    this.#events.onListen().then(
      (origin) => this.#send(["listening", origin]),
      (error) => this.#fail(error),
    );
  }

  #fail(error: ToolipsError): void {
    this.#failure = error;
    this.kill();
  }

  async #connect(number: number, module: string): Promise<void> {
    const port = new Port((message) => this.#send(["service", number, message]));
    this.#ports.set(number, port);
    try {
      const service: { default: PrimaryService } = await import(module);
      await service.default(port, { worker: this.id, cluster: this.#events.cluster });
    } catch (cause) {
      // The worker would wait for ever on a channel that nobody answers.
      const why = `The service ${module} failed in the primary: ${(cause as Error | undefined)?.message}. Its default export must be a function (port, caller).`;
      this.#fail(new ToolipsError("BAD_SERVICE", why, { cause }));
    }
  }

  #end(how: string, address: string): void {
    const wasServing = this.state === "serving";
    this.state = "gone";
    this.#pulse?.stop();
    clearTimeout(this.#killer);
    if (process.platform !== "win32") rmSync(address, { force: true });
    for (const port of this.#ports.values()) port.close();
    if (wasServing) this.#events.onLost(this, this.#failure?.message ?? how);
    clearTimeout(this.#reminder);
    this.#handOver.recallAll();
  }
}
