import { Work, type WorkPlace } from "./work.ts";

export type TaskWork = (signal: AbortSignal, ...args: unknown[]) => unknown;

/** One `self.task` of an instance. */
export class ViewTask extends Work {
  #work: TaskWork | undefined;

  constructor(place: WorkPlace) {
    super("task", place);
    const start = (...args: unknown[]): void => this.#start(args);
    this.show({ running: false, error: undefined, start, stop: () => this.#stop() });
  }

  /** A render has named it. */
  declare(work: TaskWork): void {
    const before = this.#work;
    this.#work = work;
    this.place.host?.transaction.onRollback(() => {
      this.#work = before ?? work;
    });
  }

  protected settled(_: unknown, error: Error | undefined): void {
    this.show({ running: false, error });
  }

  #start(args: unknown[]): void {
    this.refuseInRender("start");
    const { host } = this.place;
    host?.catchUp?.();
    if (host === undefined || this.isEnded) return;
    this.show({ running: true, error: undefined });
    void this.run(host, (signal) => this.#work?.(signal, ...args));
  }

  #stop(): void {
    this.refuseInRender("stop");
    this.show({ running: false });
    this.abort();
  }
}
