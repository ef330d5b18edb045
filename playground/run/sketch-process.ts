import type { ChildProcess } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import type { Readable } from "node:stream";
import { hostStore, type Store } from "toolips";
import type { Build } from "./build.ts";
import { type Order, type PageTree, type Problem, type Report, STUCK_AFTER } from "./messages.ts";

/** Hears what a sketch does. */
export interface Observer {
  log(level: "info" | "error" | "request", text: string): void;
  html(html: string): void;
  views(pages: PageTree[]): void;
  socket(message: { sent: boolean; bytes: number; text: string }): void;
  /** Something failed after the sketch had loaded. With `ended`, its process is gone. */
  problem(problem: Problem, ended: boolean): void;
}

/** A sketch that is being served. */
export interface Served {
  url: string;
  path: string;
  live: boolean;
}

const [LOAD_LIMIT, EXPORT_LIMIT] = [20_000, 50_000];
const MOST_OUTPUT = 16_384;

/** The playground's end of one child process, which runs one version of a sketch. */
export class SketchProcess {
  /** Settles when the process can take its order, or has ended. */
  readonly warm: Promise<void>;
  readonly ended: Promise<void>;
  readonly #child: ChildProcess;
  readonly #stuckReport: string;
  #build: Build | undefined;
  #observer: Observer | undefined;
  /** Set while an order is being carried out. */
  #settle: ((outcome: Served | Problem) => void) | undefined;
  #lastError: Problem | undefined;
  #lastOutput = "";
  #ending: string | undefined;
  #killed = false;
  #wasWarm = false;

  constructor(child: ChildProcess, stuckReport: string) {
    this.#child = child;
    this.#stuckReport = stuckReport;
    this.ended = new Promise((resolve) => {
      const end = (how: string): void => resolve(this.#end(how));
      child.on("error", (error) => child.pid === undefined && end(error.message));
      child.once("exit", (code, signal) => end(signal ?? `exit code ${code}`));
    });
    this.warm = Promise.race([
      this.ended,
      new Promise<void>((resolve) => child.once("message", () => resolve())),
    ]);
    child.on("message", (report: Report) => this.#receive(report));
    this.#relay(child.stdout, "info");
    this.#relay(child.stderr, "error");
  }

  /** Whether it was ready, and has since been ended from outside. */
  get isLost(): boolean {
    return this.#wasWarm && this.#ending !== undefined;
  }

  /** Loads the sketch and tries `path`. A process that fails at that is ended. */
  serve(
    build: Build,
    options: { path: string; headers: Record<string, string>; store: Store; observer: Observer },
  ): Promise<Served | Problem> {
    const { path, headers, store, observer } = options;
    const { bundle, folder } = build;
    this.#observer = observer;
    hostStore(this.#child, store);
    void this.ended.then(() => build.remove());
    return this.#order(build, { playground: "serve", bundle, folder, path, headers }, LOAD_LIMIT);
  }

  async export(build: Build, out: string, store: Store): Promise<Problem | undefined> {
    const { bundle, folder } = build;
    hostStore(this.#child, store);
    const outcome = await this.#order(build, { playground: "export", bundle, folder, out }, EXPORT_LIMIT);
    await this.kill();
    return "message" in outcome ? outcome : undefined;
  }

  kill(): Promise<void> {
    this.#killed = true;
    this.#child.kill("SIGKILL");
    return this.ended;
  }

  #order(build: Build, order: Order, limit: number): Promise<Served | Problem> {
    this.#build = build;
    return new Promise((resolve) => {
      const message = `The sketch did not finish within ${limit / 1000} s. Does it await something that never comes?`;
      const timer = setTimeout(() => this.#settle?.({ message }), limit);
      this.#settle = (outcome) => {
        clearTimeout(timer);
        this.#settle = undefined;
        if ("message" in outcome) void this.kill();
        resolve(outcome);
      };
      if (this.#ending === undefined) this.#child.send(order);
      else
        this.#settle({
          message: `The sketch's process could not start (${this.#ending}). ${this.#lastOutput}`,
        });
    });
  }

  #receive(report: Report): void {
    const [build, observer] = [this.#build, this.#observer];
    this.#wasWarm = true;
    if (!build || this.#killed) return;
    if (report?.playground === "done") this.#settle?.(report);
    else if (report?.playground === "html") observer?.html(report.html);
    else if (report?.playground === "views") observer?.views(report.pages);
    else if (report?.playground === "socket") observer?.socket(report);
    else if (report?.playground === "request") observer?.log("request", report.text);
    else if (report?.playground === "error") {
      const problem = build.locate(report.message, report.stack);
      observer?.log(
        "error",
        problem.file ? `${problem.file}:${problem.line}: ${problem.message}` : problem.message,
      );
      this.#lastError = problem;
      setTimeout(() => (this.#lastError = undefined), 1000).unref();
      if (this.#settle) this.#settle(problem);
      else observer?.problem(problem, false);
    }
  }

  #relay(stream: Readable | null, level: "info" | "error"): void {
    stream?.setEncoding("utf8").on("data", (chunk: string) => {
      this.#lastOutput = chunk.slice(-MOST_OUTPUT).trimEnd();
      if (this.#build) this.#observer?.log(level, this.#build.readable(this.#lastOutput));
    });
  }

  #end(how: string): void {
    this.#ending = how;
    let problem = this.#lastError ?? { message: `The sketch's process ended (${how}).` };
    if (this.#build && existsSync(this.#stuckReport)) {
      const message = `The sketch ran for ${STUCK_AFTER / 1000} s without a break, and was stopped. Is this an endless loop?`;
      problem = this.#build.locate(message, readFileSync(this.#stuckReport, "utf8"));
    }
    if (this.#settle) this.#settle(problem);
    else if (!this.#killed) this.#observer?.problem(problem, true);
  }
}
