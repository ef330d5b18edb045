// A client for each kind of live server, speaking that server's protocol as its browser script does.
import { once } from "node:events";
import { WebSocket } from "ws";

/** The browser's client acknowledges patches after this many milliseconds, unless an event has done so. */
const ACKNOWLEDGE_AFTER = 1000;
/** What it says of itself. It also takes long messages in parts, which here would count as several. */
const SPEAKS = { version: 1, revision: 2, packed: 1 };

class Client {
  /** How many messages have come since the page opened, and the last of them. */
  received = 0;
  last = "";
  clicks = 0;
  onMessage = () => {};

  constructor(socket) {
    this.socket = socket;
    socket.on("message", (data) => {
      const message = data.toString();
      if (this.take(message) === false) return;
      this.last = message;
      this.received++;
      this.onMessage();
    });
    socket.on("close", (code) => {
      if (this.isClosing) return;
      // A failure elsewhere stops the servers, so this waits, to let that one be told first.
      setTimeout(() => {
        throw new Error(`The socket of a ${this.constructor.name} closed with ${code}.`);
      }, 2000);
    });
  }

  /** Gives false for a message that is no update. */
  take() {}

  /** Clicks the element of that name, and waits for the answer. */
  click(name) {
    this.socket.send(this.clickMessage(name, ++this.clicks));
    return new Promise((resolve) => {
      this.onMessage = resolve;
    });
  }

  /** Throws unless the last update shows this count. */
  expect(count = this.clicks) {
    if (!this.last.includes(`"${count}"`))
      throw new Error(`No count of ${count} in ${this.last.slice(0, 200)}`);
  }

  close() {
    this.isClosing = true;
    this.socket.close(4000);
    return once(this.socket, "close");
  }
}

class ToolipsClient extends Client {
  #acknowledgedAt = Date.now();

  take(message) {
    const isPing = message === '["ping"]';
    if (isPing || Date.now() - this.#acknowledgedAt >= ACKNOWLEDGE_AFTER) {
      this.#acknowledgedAt = Date.now();
      this.socket.send(`["seen",${this.received + (isPing ? 0 : 1)}]`);
    }
    return !isPing;
  }

  clickMessage(name, number) {
    this.#acknowledgedAt = Date.now();
    const data = `{"type":"click","target":"${name}","x":40,"y":90,"hash":"","value":""}`;
    return `["event",${number},${this.received},"click",["${name}"],${data},[]]`;
  }
}

class EchoClient extends Client {
  clickMessage(name, number) {
    return `["event","${number}",0,"click",["${name}"],{"type":"click","target":"${name}","x":40,"y":90,"hash":"","value":""},[]]`;
  }
}

class PhoenixClient extends Client {
  clickMessage(name, number) {
    return `["1","r${number}","lv:page","event",{"type":"click","event":"${name}","value":{"value":""}}]`;
  }
}

/** By server: opens the page at a path. */
export const open = {
  async toolips(url, path) {
    const response = await fetch(url + path);
    const html = await response.text();
    const { token } = JSON.parse(/data-toolips-page="([^"]+)"/.exec(html)[1].replaceAll("&quot;", '"'));
    const hello = new URLSearchParams({ ...SPEAKS, token, tab: "bench", seen: 0, done: 0, sent: 0 });
    const headers = { origin: url, cookie: response.headers.get("set-cookie").split(";")[0] };
    const socket = new WebSocket(`${url}/_toolips/socket?${hello}`, { headers });
    await once(socket, "message");
    return Object.assign(new ToolipsClient(socket), { htmlBytes: Buffer.byteLength(html) });
  },

  async ws(url) {
    const socket = new WebSocket(url);
    await once(socket, "open");
    return new EchoClient(socket);
  },

  async liveviewjs(url, path) {
    const socket = new WebSocket(url);
    await once(socket, "open");
    const params = { _csrf_token: "bench" };
    const join = { url: url + path, params, session: JSON.stringify(params) };
    socket.send(JSON.stringify(["1", "1", "lv:page", "phx_join", join]));
    await once(socket, "message");
    return new PhoenixClient(socket);
  },
};

/** Opens many pages, fifty at a time. */
export async function openMany(kind, url, path, count) {
  const clients = [];
  while (clients.length < count) {
    const length = Math.min(50, count - clients.length);
    clients.push(...(await Promise.all(Array.from({ length }, () => open[kind](url, path)))));
  }
  return clients;
}

export const closeAll = (clients) => Promise.all(clients.map((client) => client.close()));
