// A Store that lives in a parent process, and so outlives the processes that run the app.

import { messageOf, ToolipsError } from "../../base/error.ts";
import { ignore } from "../../base/promises.ts";
import { Port, type ServicePort } from "../../server/workers/port.ts";
import { Calls, noMethod } from "./calls.ts";
import type { RoomListener, Store } from "./store.ts";

/** What travels on a plain IPC channel, among the app's own messages. `toolipsStore` names the ParentStore. */
export interface Wrapped {
  readonly toolipsStore?: string;
  readonly message?: unknown;
}

/** A port to the parent's `hostStore`. Until it is closed, it keeps this process alive. */
function portToParent(): Port {
  if (!process.send) {
    throw new ToolipsError(
      "NO_PARENT",
      "A ParentStore needs a parent process. Start this one with child_process.fork, and call hostStore there.",
    );
  }
  const toolipsStore = crypto.randomUUID();
  const port = new Port((message) => process.send?.({ toolipsStore, message }, undefined, undefined, ignore));
  const receive = (wrapped: unknown): void => {
    if ((wrapped as Wrapped | null)?.toolipsStore === toolipsStore)
      port.receive((wrapped as Wrapped).message);
  };
  const close = (): void => port.close();
  process.on("message", receive).on("disconnect", close);
  port.onClose(() => process.off("message", receive).off("disconnect", close));
  if (!process.connected) close();
  return port;
}

/**
 * The Store of the parent process. A Session picks it by itself under `workers` and `toolips dev`.
 *
 * @example
 * export const session = new Session({ store: new ParentStore() }); // the parent calls hostStore
 */
export class ParentStore implements Store {
  /** @internal Whether the parent says that its MemoryStore is past its budget. */
  isFull = false;
  readonly #given: ServicePort | undefined;
  readonly #listeners = new Map<number, RoomListener>();
  #own: Port | undefined;
  #opened: Calls | undefined;
  #subscriptions = 0;
  #users = 0;
  #stopped = false;
  /** False once it is known that the parent cannot: its Store has no `append`, or it runs an earlier release. */
  #appends = true;

  /** With no port, it speaks to `hostStore` over this process's IPC channel. */
  constructor(port?: ServicePort) {
    this.#given = port;
  }

  start(): void {
    this.#users++;
    if (this.#stopped && !this.#given) this.#opened = undefined;
    this.#stopped = false;
  }

  async stop(): Promise<void> {
    if (--this.#users > 0) return;
    await this.#opened?.ask("forget").catch(ignore);
    this.#own?.close();
    this.#stopped = true;
  }

  load(page: string): Promise<string | undefined> {
    return this.#calls.ask("load", page);
  }

  claim(page: string, owner: string, keep: number): Promise<string | undefined> {
    return this.#calls.ask("claim", page, owner, keep);
  }

  save(page: string, owner: string, record: string, keep: number): Promise<boolean> {
    return this.#calls.ask("save", page, owner, record, keep);
  }

  async append(page: string, owner: string, text: string, size: number, keep: number): Promise<boolean> {
    // A subclass with a `save` of its own must see every record whole.
    if (!this.#appends || this.save !== ParentStore.prototype.save) return false;
    try {
      return await this.#calls.ask("append", page, owner, text, size, keep);
    } catch (error) {
      if (messageOf(error) !== noMethod("append")) throw error;
      this.#appends = false;
      return false;
    }
  }

  delete(page: string, owner: string): Promise<void> {
    return this.#calls.ask("delete", page, owner);
  }

  publish(room: string, message: string): void {
    this.#calls.tell("publish", room, message);
  }

  subscribe(room: string, listener: RoomListener): () => void {
    const number = ++this.#subscriptions;
    this.#listeners.set(number, listener);
    this.#calls.tell("subscribe", number, room);
    return () => {
      if (this.#listeners.delete(number)) this.#calls.tell("unsubscribe", number);
    };
  }

  setMember(room: string, page: string, owner: string, presence: string | undefined): void {
    this.#calls.tell("setMember", room, page, owner, presence);
  }

  members(room: string): Promise<string[]> {
    return this.#calls.ask("members", room);
  }

  get #calls(): Calls {
    if (this.#opened) return this.#opened;
    if (!this.#given) this.#own = portToParent();
    this.#opened = new Calls(this.#given ?? (this.#own as Port), {
      message: (number: number, message: string) => this.#listeners.get(number)?.onMessage(message),
      presence: (number: number) => this.#listeners.get(number)?.onPresence(),
      full: (isFull: boolean) => {
        this.isFull = isFull;
      },
    });
    return this.#opened;
  }
}
