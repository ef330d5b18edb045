import { once } from "node:events";
import { WebSocketServer } from "ws";
import { makeRows } from "../../render/data.mjs";

// On import, liveviewjs fetches a table of media types from the internet. Only its uploads need that.
globalThis.fetch = async () => ({ ok: true, json: async () => ({}) });
const { createLiveView, html, SessionFlashAdaptor, SingleProcessPubSub, WsHandler } = await import(
  "liveviewjs"
);

const rows = makeRows(1000);
const counting = (render) =>
  createLiveView({
    mount: (socket) => socket.assign({ count: 0 }),
    handleEvent: (_, socket) => socket.assign({ count: socket.context.count + 1 }),
    render,
  });
const line = ({ id, kind, name, city, note }, count) =>
  html`<tr class="${kind}"><td>${id}</td><td>${name}</td><td>${city}</td><td>${id === rows.length / 2 ? count : note}</td></tr>`;

const config = {
  router: {
    "/counter": counting(({ count }) => html`<h1>${count}</h1><button phx-click="more">+1</button>`),
    "/table": counting(
      ({ count }) => html`<table><tbody>${rows.map((row) => line(row, count))}</tbody></table>`,
    ),
  },
  serDe: { serialize: JSON.stringify, deserialize: JSON.parse },
  flashAdaptor: new SessionFlashAdaptor(),
  pubSub: new SingleProcessPubSub(),
};

const server = new WebSocketServer({ port: 0, host: "127.0.0.1" });
server.on("connection", (socket) => {
  const adaptor = {
    send: (message) => socket.send(message),
    subscribeToMessages: (listener) => socket.on("message", listener),
    subscribeToClose: (listener) => socket.on("close", listener),
    isClosed: () => socket.readyState === socket.CLOSED,
  };
  new WsHandler(adaptor, config);
});
await once(server, "listening");

export const listen = () => `http://127.0.0.1:${server.address().port}`;
