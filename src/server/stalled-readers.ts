import type { Server, Socket } from "node:net";

/**
 * The counters of a TCP connection. They are not documented, but nothing that is shows progress within one
 * large write over TLS. Where they are missing, no client is cut.
 */
interface Counted {
  readonly _handle?: { readonly bytesWritten?: number; readonly writeQueueSize?: number } | null;
}

/** Cuts a client that takes none of what waits for it for `stall` ms. None of Node's time-outs covers writing. */
export function cutStalledReaders(server: Server, stall: number): void {
  /** For each socket with bytes waiting: how many it had taken, and since when. */
  const sockets = new Map<Socket, { taken: number; since: number } | undefined>();
  let sweeper: NodeJS.Timeout | undefined;

  const sweep = (): void => {
    const now = performance.now();
    for (const [socket, last] of sockets) {
      const { bytesWritten = 0, writeQueueSize = 0 } = (socket as Counted)._handle ?? {};
      const taken = bytesWritten - writeQueueSize;
      if (writeQueueSize === 0) sockets.set(socket, undefined);
      else if (last?.taken !== taken) sockets.set(socket, { taken, since: now });
      else if (now - last.since >= stall) socket.destroy();
    }
  };

  server.on("connection", (socket) => {
    sockets.set(socket, undefined);
    sweeper ??= setInterval(sweep, Math.min(stall / 4, 5000)).unref();
    socket.once("close", () => {
      sockets.delete(socket);
      if (sockets.size > 0) return;
      clearInterval(sweeper);
      sweeper = undefined;
    });
  });
}
