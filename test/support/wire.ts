import { onTestFinished } from "vitest";
import { unpack } from "../../src/session/protocol.ts";
import { openSocket, type Transport } from "./transport.ts";

/** Fetches a live page and gives what a client needs to open its socket. */
export async function fetchPage(url: string, cookie = "") {
  const response = await fetch(url, { headers: cookie ? { cookie } : {} });
  const html = await response.text();
  const token = /&quot;token&quot;:&quot;([^&]+)/.exec(html)?.[1];
  const script = /<script src="([^"]*_toolips\/)/.exec(html)?.[1] ?? "/_toolips/";
  const given = response.headers.getSetCookie().map((line) => line.split(";")[0]);
  return {
    response,
    html,
    token,
    cookie: [cookie, ...given].filter(Boolean).join("; "),
    origin: new URL(url).origin,
    socketUrl: new URL(`${script}socket`, url).href.replace(/^http/, "ws"),
  };
}

/**
 * A client of the protocol with no browser. With `reconnect` it replays as the real one does. `transport` picks
 * what it runs over; by default, what the test does.
 */
export class Wire {
  /** Every message from the server but pings. */
  messages = [];
  /** The operations of every patch, once each and in order. */
  operations = [];
  /** How the last socket ended: its close code and reason, or the status of a refused upgrade. */
  closed: { code: number; reason: string } | undefined;
  live = false;
  /** How often the server has asked for the page's address, and the statuses that it was told. */
  asked = 0;
  fetched: number[] = [];
  socket: ReturnType<typeof openSocket>;
  waiting = new Map<number, string>();
  hello = {
    version: 1,
    revision: 2,
    parts: 1,
    packed: 1,
    tab: Math.random().toString(36).slice(2),
    life: "",
    seen: 0,
    done: 0,
    sent: 0,
  };
  #events = 0;
  #ended = false;
  #watchers = new Set<() => void>();

  constructor(
    public page: Awaited<ReturnType<typeof fetchPage>>,
    public options: {
      reconnect?: boolean;
      silent?: boolean;
      transport?: Transport;
      fetchInstead?: string;
    } = {},
  ) {}

  connect(query = {}) {
    const { token, socketUrl } = this.page;
    const search = new URLSearchParams({ token, ...this.hello, ...query });
    const socket = openSocket(`${socketUrl}?${search}`, this.page, this.options.transport);
    this.socket = socket;
    this.closed = undefined;
    let status: number | undefined;
    socket.on("error", (error) => {
      status = Number(/response: (\d+)/.exec(error.message)?.[1]) || undefined;
    });
    let parts = "";
    socket.on("message", (data) => {
      const text = `${data}`;
      const message = text.startsWith("+") ? ["ping"] : JSON.parse(unpack(parts + text));
      parts = text.startsWith("+") ? parts + text.slice(1) : "";
      if (message[0] === "fetch") void this.#fetch(socket, message);
      else if (socket === this.socket && (this.live || message[0] !== "ping")) this.#receive(message);
    });
    socket.on("close", (code, reason) => {
      if (socket !== this.socket) return;
      this.live = false;
      this.closed = { code: status ?? code, reason: `${reason}` };
      if (this.options.reconnect && code < 4000) setTimeout(() => this.#ended || this.connect(), 20);
      this.#notify();
    });
    return this;
  }

  /** Fires an event on a named element, or at an address. It gives the event's number. */
  fire(target, slot = "click", data = {}, report = []) {
    const address = Array.isArray(target) ? target : [target];
    const number = ++this.#events;
    this.waiting.set(number, JSON.stringify(["event", number, this.hello.seen, slot, address, data, report]));
    if (this.live) this.#send(number);
    return number;
  }

  /** Fires an event and gives the operations that came until it had finished. */
  async ask(...event: Parameters<Wire["fire"]>) {
    const from = this.operations.length;
    const number = this.fire(...event);
    await this.until(() => this.hello.done >= number || (this.closed && !this.options.reconnect));
    return this.operations.slice(from);
  }

  /** Waits until a condition holds, checking after each message. */
  until(condition: () => unknown) {
    return new Promise<void>((resolve) => {
      const watcher = () => condition() && this.#watchers.delete(watcher) && resolve();
      this.#watchers.add(watcher);
      watcher();
    });
  }

  /** Waits for the welcome or for the socket to close. */
  async settled() {
    await this.until(
      () => this.live || (this.closed && (!this.options.reconnect || this.closed.code >= 4000)),
    );
    return this;
  }

  /** Ends the client. With `code` 4000 the server frees the page at once. */
  close(code?: number) {
    this.#ended = true;
    if (code) this.socket.close(code);
    // A server notices at once that a WebSocket was cut. Between two polls it could not, so it is told.
    else if (this.socket?.link) this.socket.close(1006);
    else this.socket?.terminate();
  }

  /** Leaves as a page with no socket does, and gives the status of the answer. */
  async leave({ query = {}, headers = {}, body = [...this.waiting.values()].join("\n") } = {}) {
    const { token, cookie, origin, socketUrl } = this.page;
    const url = `${socketUrl.replace(/^ws/, "http")}?${new URLSearchParams({ token, ...this.hello, ...query })}`;
    const response = await fetch(url, {
      method: "POST",
      headers: { cookie, origin, connection: "close", ...headers },
      body,
    });
    await response.arrayBuffer();
    return response.status;
  }

  async #fetch(socket: Wire["socket"], [, url, init]) {
    this.asked++;
    const headers = { ...init.headers, cookie: this.page.cookie };
    const status = await fetch(this.options.fetchInstead ?? (url || this.page.response.url), {
      ...init,
      headers,
    })
      .then((response) => response.arrayBuffer().then(() => response.status))
      .catch(() => -1);
    this.fetched.push(status);
    if (socket.readyState === 1) socket.send(JSON.stringify(["fetched", status]));
  }

  #send(number: number) {
    this.socket.send(this.waiting.get(number));
    this.hello.sent = Math.max(this.hello.sent, number);
  }

  #receive(message) {
    const [kind] = message;
    if (kind !== "ping") this.messages.push(message);
    if (kind === "welcome") {
      this.live = true;
      this.hello.life = message[1].life;
      this.page = { ...this.page, token: message[1].token ?? this.page.token };
      for (const number of this.waiting.keys()) if (number > message[1].done) this.#send(number);
    } else if (typeof kind === "number" && kind > this.hello.seen) {
      Object.assign(this.hello, { seen: kind, done: Math.max(this.hello.done, message[1]) });
      this.operations.push(...message[3]);
      for (const number of this.waiting.keys()) if (number <= message[1]) this.waiting.delete(number);
    }
    if (kind !== "welcome" && !this.options.silent)
      this.socket.send(JSON.stringify(["seen", this.hello.seen]));
    this.#notify();
  }

  #notify() {
    for (const watcher of this.#watchers) watcher();
  }
}

/** Opens a page, or a fetched one, and waits for its welcome or refusal. The client ends with the test. */
export async function wire(page: string | Wire["page"], options: Wire["options"] = {}, query = {}) {
  const client = new Wire(typeof page === "string" ? await fetchPage(page) : page, options);
  onTestFinished(() => client.close());
  return client.connect(query).settled();
}
