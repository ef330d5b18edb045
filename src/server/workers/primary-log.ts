// The primary never loads the app, so a worker hands its lines to the app's hooks, and so to the Logger.
import { warn } from "../../base/warn.ts";
import type { Hooks, Line } from "./messages.ts";

/** How long a line waits for a worker to take it, before the primary prints it itself. */
const PATIENCE = 3000;

/** A worker that can take lines. */
export interface LineTaker {
  readonly serving: boolean;
  tell(number: number, line: Line): void;
}

interface Waiting {
  readonly line: Line;
  readonly print: () => void;
  readonly timer: NodeJS.Timeout;
  taker?: LineTaker | undefined;
}

/** What the primary has to say. No line is lost, whatever becomes of the workers. */
export class PrimaryLog {
  readonly #takers: Iterable<LineTaker>;
  readonly #waiting = new Map<number, Waiting>();
  #hooks: Hooks = { onWarning: false, onNotice: false };
  #count = 0;

  constructor(takers: Iterable<LineTaker>) {
    this.#takers = takers;
  }

  warn(message: string): void {
    this.#say(["onWarning", message], () => warn(message));
  }

  /** `plain` is printed where the app has no hook for notices. */
  notice(message: string, fields: Line[2], plain: string): void {
    this.#say(["onNotice", message, fields], () => console.log("%s", plain));
  }

  /** A worker has begun to serve, with an app that has these hooks. */
  welcome(hooks: Hooks): void {
    this.#hooks = hooks;
    this.#offer();
  }

  taken(number: number): void {
    clearTimeout(this.#waiting.get(number)?.timer);
    this.#waiting.delete(number);
  }

  /** Prints what no worker has taken. */
  flush(): void {
    for (const number of this.#waiting.keys()) this.#print(number);
  }

  #say(line: Line, print: () => void): void {
    if (!this.#hooks[line[0]]) return void print();
    const number = this.#count++;
    this.#waiting.set(number, {
      line,
      print,
      timer: setTimeout(() => this.#print(number), PATIENCE).unref(),
    });
    this.#offer();
  }

  #offer(): void {
    const taker = [...this.#takers].findLast(({ serving }) => serving);
    for (const [number, waiting] of this.#waiting) {
      if (waiting.taker?.serving) continue;
      waiting.taker = taker;
      taker?.tell(number, waiting.line);
    }
  }

  #print(number: number): void {
    this.#waiting.get(number)?.print();
    this.taken(number);
  }
}
