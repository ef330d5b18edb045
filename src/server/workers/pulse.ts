/** The time between two looks at a worker, in milliseconds. */
const BEAT = 1000;
/** However short `limits.stall` is, a busy machine may keep a healthy worker waiting this long. */
const LEAST_PATIENCE = 5000;
/** How many MiB of messages may pile up in the primary behind a question that a worker has not answered. */
const MOST_BEHIND = 64;

/** What a Pulse needs of its worker. */
export interface Watched {
  ping(): void;
  /** The worker counts as frozen, for this reason. */
  giveUp(why: string): void;
}

/** Notices a worker that has frozen: one that was stopped, is in an endless loop, or cannot keep up. */
export class Pulse {
  readonly #worker: Watched;
  readonly #timer: NodeJS.Timeout;
  /** Beats are counted and time is not, so a pause of the primary or the whole machine condemns nobody. */
  #silentBeats = 0;
  /** How many beats ago the unanswered question was asked. */
  #asked: number | undefined;
  #behind = 0;

  constructor(stall: number, worker: Watched) {
    // Workers inherit the inspector, and one that stands at a breakpoint has not frozen.
    const isDebugged = /--inspect/.test(`${process.execArgv} ${process.env.NODE_OPTIONS}`);
    const patience = isDebugged ? Number.POSITIVE_INFINITY : Math.max(stall, LEAST_PATIENCE);
    this.#worker = worker;
    this.#timer = setInterval(() => this.#beat(patience), BEAT).unref();
  }

  /** The worker has said something. With `isAnswer`, it has read all that was sent before the question. */
  heard(isAnswer: boolean): void {
    this.#silentBeats = 0;
    if (!isAnswer) return;
    this.#asked = undefined;
    this.#behind = 0;
  }

  /** A message is on its way. It is weighed only while the worker is late. */
  sent(message: unknown): void {
    if (!this.#asked) return;
    this.#behind += JSON.stringify(message).length;
    if (this.#behind > MOST_BEHIND * 2 ** 20) this.#giveUp(`it fell ${MOST_BEHIND} MiB of messages behind`);
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#asked = undefined;
  }

  #beat(patience: number): void {
    if (this.#silentBeats++ * BEAT >= patience)
      this.#giveUp(`it did not answer for ${patience} ms, which limits.stall sets`);
    else if (this.#asked !== undefined) this.#asked++;
    else {
      this.#asked = 0;
      this.#worker.ping();
    }
  }

  #giveUp(why: string): void {
    this.stop();
    this.#worker.giveUp(why);
  }
}
