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
  /** For each socket with bytes waiting: how many it had taken, and for how long no more. */
  const sockets = new Map<Socket, { taken: number; idle: number } | undefined>();
  let sweeper: NodeJS.Timeout | undefined;

  const interval = Math.ceil(Math.min(stall / 4, 5000));

  // Time is counted in sweeps, since nothing is written while this process is busy, and that is no reader's fault.
  const sweep = (): void => {
    for (const [socket, last] of sockets) {
      const { bytesWritten = 0, writeQueueSize = 0 } = (socket as Counted)._handle ?? {};
      const taken = bytesWritten - writeQueueSize;
      if (writeQueueSize === 0) sockets.set(socket, undefined);
      else if (last?.taken !== taken) sockets.set(socket, { taken, idle: 0 });
      else if (last.idle + interval >= stall) socket.destroy();
      else last.idle += interval;
    }
  };

  server.on("connection", (socket) => {
    sockets.set(socket, undefined);
    sweeper ??= setInterval(sweep, interval).unref();
    socket.once("close", () => {
      sockets.delete(socket);
      if (sockets.size > 0) return;
      clearInterval(sweeper);
      sweeper = undefined;
    });
  });
}
