import type { Connection } from "../../server/connection.ts";

/** What a client says of itself, in its socket's query. */
export interface Hello {
  readonly token: string;
  /** The revision of the protocol that it speaks. */
  readonly revision: number;
  /** Whether it takes a long message in parts. */
  readonly takesParts: boolean;
  /** Whether it takes packed messages. */
  readonly takesPacked: boolean;
  /** A random name that the client gave itself. */
  readonly tab: string;
  /** The incarnation that last welcomed it (`life` on the wire), and before that, none. */
  readonly incarnation: string;
  /** The last patch that it has. */
  readonly seen: number;
  /** The last event that it knows has finished. */
  readonly done: number;
  /** The last event that it has sent. */
  readonly sent: number;
  /** The fragment of its address. */
  readonly hash: string;
  /** The query of its address once `setArgs` has changed it, and otherwise "". */
  readonly search: string;
}

/** Reads a socket's query, or gives `undefined` if it is malformed. */
export function helloOf({ args }: Connection): Hello | undefined {
  const { token = "", tab = "", life: incarnation = "", hash = "", search = "" } = args;
  const [seen, done, sent] = [args.seen, args.done, args.sent].map((text) =>
    /^\d{1,15}$/.test(text ?? "") ? Number(text) : -1,
  ) as [number, number, number];
  const valid = /^[\w-]{1,32}$/.test(tab) && Math.min(seen, done, sent) >= 0;
  const revision = Number(args.revision) || 1;
  const takesParts = args.parts === "1";
  const takesPacked = args.packed === "1";
  return valid
    ? { token, revision, takesParts, takesPacked, tab, incarnation, seen, done, sent, hash, search }
    : undefined;
}
