// What the playground and a sketch's process say to each other. The Store shares the channel.

/** The first and only order that a process gets. */
export type Order = { bundle: string; folder: string } & (
  | { playground: "serve"; path: string; headers: Record<string, string> }
  | { playground: "export"; out: string }
);

export type Report =
  /** The toolkit is loaded. */
  | { playground: "warm" }
  /** The order is carried out. `path` is where to open the sketch, and `live` whether that page is live. */
  | { playground: "done"; url: string; path: string; live: boolean }
  | { playground: "error"; message: string; stack: string }
  | { playground: "html"; html: string }
  | { playground: "request"; text: string }
  | { playground: "socket"; sent: boolean; bytes: number; text: string };

/** What went wrong with a sketch, and where, if that is known. Lines and columns count from 1. */
export interface Problem {
  message: string;
  file?: string | undefined;
  line?: number | undefined;
  column?: number | undefined;
  /** That line's text. */
  source?: string | undefined;
}

/** How long a sketch may keep its process from doing anything else, in milliseconds. */
export const STUCK_AFTER = 4000;
