// The server's end of the second transport, for networks that let no WebSocket through. It loads on first use.
import { hasCode } from "../../base/error.ts";
import type { Connection } from "../../server/connection.ts";
import { HttpError } from "../../server/response/http-error.ts";
import type { PageRegistry } from "../registry/page-registry.ts";
import type { SocketAcceptor } from "../registry/socket-acceptor.ts";
import { randomName, secretOf, visitorOf } from "../visitor.ts";
import { type Answer, answerOn, askOf, type Exchange } from "./exchange.ts";
import { type Poll, PolledLink } from "./polled-link.ts";
import { StoreRelay } from "./store-relay.ts";

/** A link's name: its process, its worker, and a part that only its browser knows. */
const LINK_NAME = /^([\w-]{12})\.(\w{1,16})\.[\w-]{24}$/;
const [FORBIDDEN, GONE, STOPPED] = [403, 410, 503];

const pollFor =
  (answer: Answer, first = ""): Poll =>
  (lines) =>
    lines === undefined ? answer(GONE) : answer(200, first + lines);

/** Holds this process's polled links, and takes each request to the process that has its link. */
export class Polling {
  readonly #registry: PageRegistry;
  readonly #acceptor: SocketAcceptor;
  readonly #links = new Map<string, PolledLink>();
  readonly #relay: StoreRelay;
  #stopped = false;

  constructor(registry: PageRegistry, acceptor: SocketAcceptor) {
    this.#registry = registry;
    this.#acceptor = acceptor;
    this.#relay = new StoreRelay(registry.store, this.#exchange, (error) => registry.report(error));
    registry.onPagesClosed(() => this.#stop());
  }

  async take(c: Connection): Promise<void> {
    const { link, close } = c.args;
    // Under `Referrer-Policy: no-referrer`, the beacon that closes a link does not say where it is from.
    if (link === undefined || close === undefined || c.headers.origin !== "null")
      this.#acceptor.checkOrigin(c);
    const secret = secretOf(c, this.#registry.settings.cookieName);
    const visitor = secret === undefined ? "" : visitorOf(secret);
    try {
      await (link === undefined ? this.#open(c, visitor) : this.#continue(c, link, visitor));
    } catch (error) {
      // Polls wait all the time, so one is cut whenever a worker or a visitor goes. That is no error of the app's.
      if (!hasCode(error, "WORKER_GONE")) throw error;
      answerOn(c)(GONE);
    }
  }

  #stop(): void {
    this.#stopped = true;
    for (const link of this.#links.values()) link.finish();
    this.#relay.stop();
  }

  /** The request that opens a link is also its first poll. */
  async #open(c: Connection, visitor: string): Promise<void> {
    const answer = answerOn(c);
    if (!c.server.stopping && (await this.#registry.placement?.forward(c))) return;
    if (c.server.stopping || this.#stopped) return answer(STOPPED);
    const cookie = this.#acceptor.cookieFor(c);
    if (cookie) c.reply.raw.setHeader("set-cookie", cookie);
    const name = `${this.#relay.name}.${c.server.worker?.id ?? 0}.${randomName(18)}`;
    const link = new PolledLink(visitor, this.#registry.limits);
    this.#links.set(name, link);
    link.on("close", () => this.#links.delete(name));
    const poll = pollFor(answer, `@${name}\n`);
    link.poll(0, true, poll);
    c.onEnd(() => (c.headersSent ? link.release(poll) : link.terminate()));
    this.#acceptor.greet(c, link);
  }

  async #continue(c: Connection, link: string, visitor: string): Promise<void> {
    const [, process, worker = ""] = LINK_NAME.exec(link) ?? [];
    if (process === undefined)
      throw new HttpError(400, "This is not the name of a link.", { code: "BAD_MESSAGE" });
    const answer = answerOn(c);
    if (visitor === "") return answer(FORBIDDEN);
    const isHere = process === this.#relay.name;
    if (!isHere && (await c.server.worker?.forward(c, worker))) return;
    const ask = await askOf(c, link, visitor);
    if (this.#stopped) return answer(STOPPED);
    const release = isHere ? this.#exchange(ask, answer) : this.#relay.pass(process, ask, answer);
    if (release) c.onEnd(release);
  }

  readonly #exchange: Exchange = (ask, answer) => {
    const link = this.#links.get(ask.link);
    if (link?.visitor !== ask.visitor) return void answer(link ? FORBIDDEN : GONE);
    if ("poll" in ask) {
      const poll = pollFor(answer);
      link.poll(ask.poll, ask.holds, poll);
      return () => link.release(poll);
    }
    link.take(ask.at, ask.bytes);
    if (ask.close !== undefined) link.terminate(ask.close);
    return void answer(200);
  };
}
