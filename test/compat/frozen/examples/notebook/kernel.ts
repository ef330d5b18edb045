import { type ChildProcess, fork } from "node:child_process";
import { createRequire } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";

/** What a cell gave: what it logged, and its last value as markup, as text or as an error. */
export interface Output {
  log?: string;
  html?: string;
  text?: string;
  error?: string;
}

// tsx, which runs TypeScript, comes with toolips.
const toolips = createRequire(import.meta.url).resolve("toolips/package.json");
const tsx = pathToFileURL(createRequire(toolips).resolve("tsx")).href;

/** The process that runs one page's cells and holds their variables. A loop or a crash costs only that. */
export class Kernel {
  #child: ChildProcess | undefined;
  /** Those who wait for an answer. The process answers in order. */
  #waiting: ((output: Output) => void)[] = [];

  run(source: string): Promise<Output> {
    this.#child ??= this.#start();
    this.#child.send(source);
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  stop(why = "Stopped."): void {
    this.#child?.removeAllListeners("exit").removeAllListeners("message").kill("SIGKILL");
    this.#child = undefined;
    for (const [at, resolve] of this.#waiting.splice(0).entries()) {
      resolve({ error: at === 0 ? `${why} The variables are gone; Run all brings them back.` : "Not run." });
    }
  }

  #start(): ChildProcess {
    const execArgv = ["--max-old-space-size=1024", "--import", tsx];
    const child = fork(fileURLToPath(new URL("evaluate.ts", import.meta.url)), { execArgv });
    return child
      .on("message", (output: Output) => this.#waiting.shift()?.(output))
      .on("error", (error) => child === this.#child && this.stop(`The kernel failed: ${error.message}.`))
      .on("exit", (code, signal) => this.stop(`The kernel ended (${signal ?? `exit code ${code}`}).`));
  }
}
