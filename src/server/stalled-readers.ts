import type { Server, Socket } from "node:net";

/**
 * Cuts a client that takes none of its answer for `stall` ms, as none of Node's time-outs covers writing.
 * Only a socket with unsent bytes gets a timer, so a quiet stream stays open and a quick answer costs
 * nothing. It is the socket's own timer, since only that sees progress within one large write.
 */
export function cutStalledReaders(
  server: Server,
  event: "connection" | "secureConnection",
  stall: number,
): void {
  const sockets = new Set<Socket>();
  const timed = new Set<Socket>();
  let sweeper: NodeJS.Timeout | undefined;

  function cut(this: Socket): void {
    if (this.writableLength > 0) this.destroy();
  }

  const sweep = (): void => {
    for (const socket of sockets) {
      if (socket.writableLength > 0) {
        // Any other timer, such as that of keep-alive, already bounds the wait.
        if (socket.timeout) continue;
        socket.off("timeout", cut).setTimeout(stall, cut);
        timed.add(socket);
      } else if (timed.delete(socket)) {
        socket.off("timeout", cut);
        if (socket.timeout === stall) socket.setTimeout(0);
      }
    }
  };

  server.on(event, (socket: Socket) => {
    sockets.add(socket);
    sweeper ??= setInterval(sweep, Math.min(stall / 4, 5000)).unref();
    socket.once("close", () => {
      sockets.delete(socket);
      timed.delete(socket);
      if (sockets.size > 0) return;
      clearInterval(sweeper);
      sweeper = undefined;
    });
  });
}
