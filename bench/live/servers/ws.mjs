// The floor: a bare ws server that echoes each message, and broadcasts in a loop.
import { once } from "node:events";
import { WebSocketServer } from "ws";

const server = new WebSocketServer({ port: 0, host: "127.0.0.1" });
server.on("connection", (socket) => socket.on("message", (data) => socket.send(data, { binary: false })));
await once(server, "listening");

export const listen = () => `http://127.0.0.1:${server.address().port}`;

export function broadcast(count) {
  const message = JSON.stringify([count, 0, 0, [["text", "count", `${count}`]]]);
  for (const socket of server.clients) socket.send(message);
}
