// The socket's side of a revival: it has the route run for a request that came through the front door.
import { setTimeout as pause } from "node:timers/promises";
import type { Connection } from "../../server/connection.ts";
import { FETCH_FAILED, type FetchMessage, REVIVAL_HEADER } from "../protocol.ts";
import type { Link } from "../socket/link.ts";
import type { Pass } from "../visitor.ts";
import { type FrontDoor, PASSED_ON } from "./front-door.ts";
import { headOf, replay } from "./replay.ts";

/** How often the browser is asked, where the request fails or reaches a process that cannot pass it on. */
const MOST_ASKS = 8;
/** How long a request that was passed on may take to get here, and the step by which other pauses grow. */
const [PASSING_TIME, PAUSE_STEP] = [500, 100];
/** What stands for a status when it is worth connecting again, and when it is not. */
const [TRY_AGAIN, REFUSED] = [503, 403];
/** What stands for the status that a browser did not report. */
const UNHEARD = 1000;
/** Headers that tell a socket's request from a page's. */
const OF_SOCKETS = /^(origin|accept|sec-fetch-.*)$/;

/** One revival's wait for its request. Each way to ask gives the status that the page's address answered with. */
export class Knock {
  readonly #c: Connection;
  readonly #pass: Pass;
  readonly #door: ReturnType<FrontDoor["open"]>;
  /** It is there once the request has come, and settles when its answer has ended. */
  #answered: Promise<number> | undefined;
  #onArrival: (() => void) | undefined;

  /** `prepare` is given the request before its route runs. */
  constructor(door: FrontDoor, c: Connection, pass: Pass, prepare: (request: Connection) => void) {
    this.#c = c;
    this.#pass = pass;
    this.#door = door.open(c, {
      path: pass.path,
      visitor: pass.visitor,
      arrive: (request) => {
        this.#answered = new Promise((resolve) => {
          const timer = setTimeout(resolve, c.server.limits.answer, TRY_AGAIN).unref();
          request.onEnd(() => {
            clearTimeout(timer);
            resolve(request.reply.raw.writableEnded ? request.status : TRY_AGAIN);
          });
        });
        prepare(request);
        this.#onArrival?.();
      },
    });
  }

  /** Has the browser fetch the address. `superseded` fires if it has opened another socket since. */
  async byBrowser(socket: Link, silence: number, superseded: AbortSignal): Promise<number> {
    let url = `${this.#c.headers.origin}${this.#pass.path}`;
    let status = TRY_AGAIN;
    for (let asks = 1; asks <= MOST_ASKS && !this.#answered; asks++) {
      status = await this.#ask(socket, url, silence, superseded);
      if (this.#answered) break;
      if (status === PASSED_ON) await this.#arrival(PASSING_TIME);
      // A proxy may show the page under another address than the app's own.
      else if (status === 404 && url !== "") url = "";
      // An earlier release takes the request for a visit, and answers with a page.
      else if (status === FETCH_FAILED || status === 200)
        await pause(asks * PAUSE_STEP, null, { ref: false });
      else break;
    }
    this.#door.close();
    // A browser that has yet to report must not do so once its socket is the page's.
    if (this.#answered) return status === UNHEARD ? this.#answered.then(() => TRY_AGAIN) : this.#answered;
    return status >= 500 || [PASSED_ON, 408, 429].includes(status) ? TRY_AGAIN : REFUSED;
  }

  /** For a client that cannot be asked, the socket's own request stands in. It passes a host's guards, but no proxy's. */
  async byReplay(): Promise<number> {
    const head = headOf(this.#c);
    const headers = head.headers.filter(([name]) => !OF_SOCKETS.test(name));
    headers.push(["accept", "text/html"], [REVIVAL_HEADER, this.#door.key]);
    const status = await replay(this.#c, { ...head, path: this.#pass.path, headers });
    this.#door.close();
    return status;
  }

  /** Gives the status that the browser says it got. It is trusted only to choose how its own revival fails. */
  #ask(socket: Link, url: string, silence: number, superseded: AbortSignal): Promise<number> {
    if (socket.readyState !== socket.OPEN || superseded.aborted) return Promise.resolve(UNHEARD);
    return new Promise((resolve) => {
      const end = (status: number): void => {
        clearTimeout(timer);
        socket.off("message", hear);
        socket.off("close", giveUp);
        superseded.removeEventListener("abort", giveUp);
        resolve(status);
      };
      const giveUp = (): void => end(UNHEARD);
      const hear = (data: Buffer): void => {
        const [, status] = /^\["fetched",(-1|\d{1,3})\]$/.exec(data.toString("latin1", 0, 20)) ?? [];
        if (status !== undefined) end(Number(status));
      };
      // The route's own time is not the browser's silence.
      let isExcused = false;
      const timer = setTimeout(() => {
        if (isExcused || !this.#answered) return giveUp();
        isExcused = true;
        void this.#answered.then(() => timer.refresh());
      }, silence).unref();
      socket.on("message", hear);
      socket.on("close", giveUp);
      superseded.addEventListener("abort", giveUp);
      const headers = { accept: "text/html", [REVIVAL_HEADER]: this.#door.key };
      const message: FetchMessage = ["fetch", url, { headers, redirect: "manual", cache: "no-store" }];
      socket.send(JSON.stringify(message));
    });
  }

  #arrival(limit: number): Promise<void> {
    return new Promise((resolve) => {
      this.#onArrival = resolve;
      setTimeout(resolve, limit).unref();
    });
  }
}
