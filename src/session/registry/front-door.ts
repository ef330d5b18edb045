// A socket passes none of what guards a page's address, so it cannot revive the page by itself. The browser is asked to
// fetch that address with a key, and the route runs for that request, once every proxy and middleware has let it by.
import { createHash } from "node:crypto";
import { guarded } from "../../base/promises.ts";
import type { Connection } from "../../server/connection.ts";
import { HttpError } from "../../server/response/http-error.ts";
import { REVIVAL_HEADER } from "../protocol.ts";
import type { Store } from "../stores/store.ts";
import { randomName, secretOf, visitorOf } from "../visitor.ts";
import { headOf, replay, seal, unseal } from "./replay.ts";

/** The answer to a request whose socket is in another process. */
export const PASSED_ON = 204;

/** The worker that holds the socket, and a part that only its browser is told. */
const KEY = /^(\w{1,16})\.[\w-]{32}$/;

const roomOf = (key: string): string => `door:${createHash("sha256").update(key).digest("base64url")}`;

/** What a FrontDoor needs of the registry. */
export interface DoorHost {
  readonly store: Store;
  readonly settings: { readonly cookieName: string };
  report(error: unknown): void;
}

/** A revival that waits for its request. */
export interface Expected {
  readonly path: string;
  readonly visitor: string;
  /** The request has come. It is called once at most, before the route runs. */
  arrive(c: Connection): void;
}

/** Matches requests with the revivals that wait for them, in whichever process. */
export class FrontDoor {
  readonly #host: DoorHost;
  readonly #expected = new Map<string, Expected>();

  constructor(host: DoorHost) {
    this.#host = host;
  }

  /** Expects a request for the socket that `c` opened, until `close` is called. */
  open(c: Connection, expected: Expected): { readonly key: string; close(): void } {
    const key = `${c.server.worker?.id ?? 0}.${randomName(24)}`;
    let isReplaying = false;
    const unsubscribe = this.#host.store.subscribe(roomOf(key), {
      onMessage: async (text) => {
        const head = !isReplaying && this.#expected.has(key) && unseal(text, key);
        if (!head) return;
        isReplaying = true;
        await replay(c, head);
        isReplaying = false;
      },
      onPresence: () => {},
    });
    this.#expected.set(key, expected);
    const close = (): void => {
      this.#expected.delete(key);
      unsubscribe();
    };
    return { key, close };
  }

  /** Takes a request that has a key. Unless its revival waits here, it is answered and no route runs. */
  take(c: Connection): Promise<undefined> | undefined {
    const key = `${c.headers[REVIVAL_HEADER]}`;
    const secret = secretOf(c, this.#host.settings.cookieName);
    const [, worker] = KEY.exec(key) ?? [];
    if (worker === undefined || secret === undefined || c.method !== "GET") throw notExpected();
    const expected = this.#expected.get(key);
    if (expected === undefined) return this.#passOn(c, key, worker);
    // The guards have judged this address and this visitor, and no other.
    if (c.url.pathname + c.url.search !== expected.path || visitorOf(secret) !== expected.visitor)
      throw notExpected();
    this.#expected.delete(key);
    return void expected.arrive(c);
  }

  /** With no stickiness the request may reach any machine. The guards in front of this one have let it by. */
  async #passOn(c: Connection, key: string, worker: string): Promise<undefined> {
    if (c.server.worker && (await c.server.worker.forward(c, worker))) return;
    guarded(
      () => this.#host.store.publish(roomOf(key), seal(headOf(c), key)),
      (error) => this.#host.report(error),
    );
    // If the Store is not shared, the browser asks again, and a new connection may reach the right machine.
    c.respond("", { status: PASSED_ON, headers: { "cache-control": "no-store", connection: "close" } });
  }
}

function notExpected(): HttpError {
  return new HttpError(409, "No revival waits for this request. Load the page again.", { code: "BAD_TOKEN" });
}
