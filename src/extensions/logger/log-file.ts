import { appendFileSync, closeSync, mkdirSync, openSync } from "node:fs";
import { dirname } from "node:path";
import { messageOf } from "../../base/error.ts";
import { ToolipsError } from "../../components/index.ts";

/** Appends each line at once, so the last ones survive a crash, and processes can share the file. */
export class LogFile {
  readonly #path: string;
  #descriptor: number | undefined;
  #failing = false;

  constructor(path: string) {
    this.#path = path;
  }

  open(): number {
    try {
      if (this.#descriptor === undefined) mkdirSync(dirname(this.#path), { recursive: true });
      this.#descriptor ??= openSync(this.#path, "a", 0o640);
      return this.#descriptor;
    } catch (cause) {
      throw new ToolipsError("LOG_FILE", `Cannot open the log file ${this.#path}: ${messageOf(cause)}`, {
        cause,
      });
    }
  }

  /** Never throws: a full disk must not fail requests. Gives the problem, once for each run of failures. */
  append(line: string): string | undefined {
    try {
      appendFileSync(this.open(), `${line}\n`);
      this.#failing = false;
      return undefined;
    } catch (error) {
      if (this.#failing) return undefined;
      this.#failing = true;
      return `Lines are missing from the log file ${this.#path}: ${messageOf(error)}`;
    }
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }
}
