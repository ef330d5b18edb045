import { EventEmitter } from "node:events";
import { Agent, request } from "node:http";
import WebSocket from "ws";

export type Transport = "websocket" | "http";

/**
 * What this run goes over. A file with the line `// Transports: both` runs a second time with TRANSPORT=http. Then a
 * Wire polls, and `serve` and `relay` refuse WebSockets, so that a browser polls too.
 */
export const transport: Transport = process.env.TRANSPORT === "http" ? "http" : "websocket";

/** Whether a browser's complaint is only that the WebSocket which this run refuses was refused. */
export function isExpected(complaint: string): boolean {
  return transport === "http" && /ws:\/\/\S+_toolips\/socket/.test(complaint);
}

/** Opens a page's socket. `url` is the WebSocket's. */
export function openSocket(url: string, { origin, cookie }, over = transport) {
  return over === "http"
    ? new PollingClient(url, { cookie, ...(origin && { origin }) })
    : new WebSocket(url, { origin, headers: { cookie } });
}

/** The second transport as docs/protocol.md describes it, with the methods and events of a socket of ws. */
export class PollingClient extends EventEmitter {
  link = "";
  readyState = 1;
  #url: string;
  #headers: Record<string, string>;
  #agent = new Agent({ keepAlive: true });
  #unsent = Buffer.alloc(0);
  #offset = 0;
  #sending = false;
  #closing = false;
  #ended = false;
  #paused: PromiseWithResolvers<void> | undefined;

  constructor(url: string, headers: Record<string, string>) {
    super();
    const { href, search } = new URL(url.replace(/^ws/, "http"));
    this.#url = new URL("poll", href).href;
    this.#headers = { ...headers, "content-type": "application/x-toolips" };
    this.#poll(search).catch((error) => this.#end(1006, "", error));
  }

  send(data: string | Buffer) {
    const header = Buffer.alloc(4);
    header.writeUInt32BE(2 * Buffer.byteLength(data) + (typeof data === "string" ? 0 : 1));
    this.#unsent = Buffer.concat([this.#unsent, header, Buffer.from(data)]);
    if (!this.#sending) this.#sendAll().catch((error) => this.#end(1006, "", error));
  }

  close(code = 1000) {
    if (this.#ended) return;
    const end = () => this.#end(code, "");
    this.post(`?link=${this.link}&at=${this.#offset}&close=${code}`, this.#unsent).then(end, end);
    this.#closing = true;
  }

  terminate() {
    this.#end(1006, "");
  }

  /** Stops reading, and so polling. */
  pause() {
    const paused = {};
    paused.promise = new Promise((resolve) => (paused.resolve = resolve));
    this.#paused ??= paused;
  }

  resume() {
    this.#paused?.resolve();
    this.#paused = undefined;
  }

  post(query: string, body = Buffer.alloc(0), url = this.#url) {
    return new Promise<{ status: number; text: string }>((resolve, reject) => {
      const options = { method: "POST", agent: this.#agent, headers: this.#headers };
      request(url + query, options, (response) => {
        response.setEncoding("utf8");
        response
          .toArray()
          .then((texts) => resolve({ status: response.statusCode, text: texts.join("") }), reject);
      })
        .on("error", reject)
        .end(body);
    });
  }

  async #poll(hello: string) {
    for (let number = 0; !this.#ended; number++) {
      const { status, text } = await this.post(number ? `?link=${this.link}&poll=${number}` : hello);
      await this.#paused?.promise;
      if (this.#closing) return;
      if (status !== 200)
        throw new Error(number ? "The link is gone." : `Unexpected server response: ${status}`);
      for (const line of text.split("\n").slice(0, -1)) {
        if (this.#ended) return;
        if (line[0] === "@") this.link = line.slice(1);
        else if (line[0] === "!") this.#end(...JSON.parse(line.slice(1)));
        else this.emit("message", line);
      }
    }
  }

  async #sendAll() {
    this.#sending = true;
    await undefined;
    while (this.#unsent.length > 0 && this.link && !this.#ended) {
      const body = this.#unsent.subarray(0, 262_144);
      const { status } = await this.post(`?link=${this.link}&at=${this.#offset}`, body);
      if (status === 410) return;
      if (status !== 200) throw new Error("The link is gone.");
      this.#offset += body.length;
      this.#unsent = this.#unsent.subarray(body.length);
    }
    this.#sending = false;
  }

  #end(code: number, reason: string, error?: Error) {
    if (this.#ended) return;
    this.#ended = true;
    this.readyState = 3;
    this.#agent.destroy();
    process.nextTick(() => {
      if (error && this.listenerCount("error") > 0) this.emit("error", error);
      this.emit("close", code, reason);
    });
  }
}
