import type { Callback } from "../components/modifier/component-modifier.ts";
import type { BrowserEvent } from "./socket/messages.ts";

/** A turn for the app's code: an event from the browser, or a callback that the server began. */
export interface CallbackTask {
  readonly type: string;
  readonly event?: BrowserEvent;
  readonly callback?: Callback;
  /** The callback is toolips' own, and the turn is there to run the views that are due. */
  readonly isViews?: true;
}

/** A turn for toolips itself, with the page to itself. It must not throw. */
export type Step = () => void | Promise<void>;

export type Task = CallbackTask | Step;

/** What a queue needs of its page. */
export interface QueueOwner {
  /** How many tasks may wait. */
  readonly backlog: number;
  /** More than that came. */
  fellBehind(): void;
  /** What the page holds may have changed: a task has to wait, or has had its turn. */
  weigh(): void;
  /** A task threw past all that should have caught it. */
  broke(error: unknown): void;
  /** Gives a promise only if the task is still running. */
  run(task: CallbackTask): Promise<void> | undefined;
}

/** A waiting task with its closure. */
const TASK_BYTES = 150;

/** Gives a page's tasks their turns: one at a time, in order. */
export class TaskQueue {
  readonly #owner: QueueOwner;
  #tasks: Task[] | undefined;
  /** True until the queue starts, and then while a task runs. */
  #busy = true;
  #stopped = false;
  /** The waiting tasks that bring a room's message, with the bytes that each holds, and their sum. */
  #messages: Map<Task, number> | undefined;
  #messageBytes = 0;

  constructor(owner: QueueOwner) {
    this.#owner = owner;
  }

  get idle(): boolean {
    return !this.#busy;
  }

  /** How many tasks wait. */
  get length(): number {
    return this.#tasks?.length ?? 0;
  }

  get bytes(): number {
    return this.length * TASK_BYTES + this.#messageBytes;
  }

  /** Lets tasks run. */
  start(): void {
    this.#drain(this.#next());
  }

  add(task: Task): void {
    if (this.#stopped) return;
    if (!this.#busy) return void this.#drain(task);
    this.#tasks ??= [];
    if (this.#tasks.push(task) > this.#owner.backlog) this.#owner.fellBehind();
    else this.#owner.weigh();
  }

  /** Adds a task that brings a room's message, and holds so many bytes if it has to wait. */
  addMessage(task: Task, bytes: number): void {
    if (this.#busy && !this.#stopped) {
      this.#messages ??= new Map();
      this.#messages.set(task, bytes);
      this.#messageBytes += bytes;
    }
    this.add(task);
  }

  /** Drops the rooms' messages that wait, for a page that is about to be given up. */
  dropMessages(): void {
    this.#tasks = this.#tasks?.filter((task) => !this.#messages?.has(task));
    this.#messages = undefined;
    this.#messageBytes = 0;
  }

  /** Drops the tasks that wait. */
  clear(): void {
    this.#tasks = undefined;
    this.dropMessages();
  }

  /** Drops the tasks that wait, and all that come later. */
  stop(): void {
    this.#stopped = true;
    this.clear();
  }

  #next(): Task | undefined {
    const task = this.#tasks?.shift();
    if (task === undefined) this.#tasks = this.#messages = undefined;
    else {
      this.#messageBytes -= this.#messages?.get(task) ?? 0;
      this.#messages?.delete(task);
    }
    return task;
  }

  /** It makes a promise only for a task that gives one, so a page whose callbacks are plain answers within the call. */
  #drain(first: Task | undefined): void {
    this.#busy = true;
    for (let task = first; task; task = this.#next()) {
      try {
        const running = typeof task === "function" ? task() : this.#owner.run(task);
        if (running) return void this.#goOnAfter(running);
      } catch (error) {
        this.#owner.broke(error);
      }
      this.#owner.weigh();
    }
    this.#busy = false;
  }

  async #goOnAfter(running: Promise<void>): Promise<void> {
    try {
      await running;
    } catch (error) {
      this.#owner.broke(error);
    }
    this.#owner.weigh();
    this.#drain(this.#next());
  }
}
