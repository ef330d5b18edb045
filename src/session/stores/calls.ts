// Calls and their answers over a port, for the services that a Session keeps in another process.
import { messageOf, ToolipsError } from "../../base/error.ts";
import type { ServicePort } from "../../server/workers/port.ts";

/** A call with the number 0 wants no answer. JSON has no `undefined`, so `null` stands for it. */
type Call = readonly [number: number, method: string, ...args: unknown[]];
type Reply = readonly [number: number, value: unknown, failure?: string];

/** The methods that one end offers the other. */
export type Methods = Record<string, (...args: never[]) => unknown>;

/** Both ends are alike: each calls the methods that the other offers. */
export class Calls {
  readonly #port: ServicePort;
  readonly #waiting = new Map<number, (value: unknown, failure?: string) => void>();
  #count = 0;
  #closed = false;

  constructor(port: ServicePort, methods: Methods = {}) {
    this.#port = port;
    port.onClose(() => {
      this.#closed = true;
      for (const settle of this.#waiting.values()) settle(undefined, GONE);
      this.#waiting.clear();
    });
    port.onMessage((message) => {
      const { call, reply } = message as { call?: Call; reply?: Reply };
      if (call) void this.#answer(methods, call);
      if (!reply) return;
      this.#waiting.get(reply[0])?.(reply[1] ?? undefined, reply[2]);
      this.#waiting.delete(reply[0]);
    });
  }

  ask<T>(method: string, ...args: unknown[]): Promise<T> {
    return new Promise((resolve, reject) => {
      const settle = (value: unknown, failure?: string): void =>
        failure === undefined ? resolve(value as T) : reject(new ToolipsError("STORE_FAILED", failure));
      if (this.#closed) return settle(undefined, GONE);
      this.#waiting.set(++this.#count, settle);
      this.#port.send({ call: [this.#count, method, ...args] });
    });
  }

  tell(method: string, ...args: unknown[]): void {
    this.#port.send({ call: [0, method, ...args] });
  }

  async #answer(methods: Methods, [number, method, ...args]: Call): Promise<void> {
    let reply: Reply;
    try {
      if (!Object.hasOwn(methods, method)) throw new Error(noMethod(method));
      reply = [number, await methods[method]?.(...(args.map((one) => one ?? undefined) as never[]))];
    } catch (error) {
      reply = [number, undefined, messageOf(error)];
    }
    if (number > 0) this.#port.send({ reply });
  }
}

/** The failure of a call that the other end does not offer. Every release words it so. */
export function noMethod(method: string): string {
  return `The parent process has no method ${method}.`;
}

const GONE = "The parent process has gone.";
