// Linux takes megabytes for a socket at once, and asks for more only when a third of them has gone. So for a
// minute at a time, a slow reader looks like one that has stopped. Only the system's own table tells them apart.
import { readFile, readlink } from "node:fs/promises";
import type { Duplex } from "node:stream";

/** What Node knows of a TCP connection. It is not documented, but nothing that is shows progress within a write. */
interface Handle {
  readonly fd?: number;
  readonly bytesWritten?: number;
  readonly writeQueueSize?: number;
  /** The connection under TLS. */
  readonly _parent?: Handle;
}

export function handleOf(socket: Duplex): Handle {
  const handle = (socket as { _handle?: Handle | null })._handle;
  return handle?._parent ?? handle ?? {};
}

/** A row of the table: its fifth column begins with the bytes to send, and its tenth is the socket's inode. */
const ROW = /^ *(?:\S+ +){4}(\w+):(?:\S+ +){5}(\d+)/gm;

/** For each socket that the system tells of, the bytes that its peer has yet to acknowledge. It never rejects. */
export async function sendQueues(sockets: readonly Duplex[]): Promise<Map<Duplex, number>> {
  const queues = new Map<Duplex, number>();
  if (process.platform !== "linux") return queues;
  const nothing = (): string => "";
  const links = await Promise.all(
    sockets.map((socket) => readlink(`/proc/self/fd/${handleOf(socket).fd}`).catch(nothing)),
  );
  const wanted = new Set(links);
  const byLink = new Map<string | undefined, number>();
  for (const name of ["tcp", "tcp6"]) {
    const table = await readFile(`/proc/self/net/${name}`, "latin1").catch(nothing);
    for (const [, bytes = "", inode] of table.matchAll(ROW)) {
      const link = `socket:[${inode}]`;
      if (wanted.has(link)) byLink.set(link, Number.parseInt(bytes, 16));
    }
  }
  for (const [at, socket] of sockets.entries()) {
    const bytes = byLink.get(links[at]);
    if (bytes !== undefined) queues.set(socket, bytes);
  }
  return queues;
}
