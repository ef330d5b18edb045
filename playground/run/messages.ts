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
  | { playground: "views"; pages: PageTree[] }
  | { playground: "request"; text: string }
  | { playground: "socket"; sent: boolean; bytes: number; text: string };

/** One instance of a view. `state` and `local` are written as a console would. */
export interface ViewRow {
  id: number;
  depth: number;
  name: string;
  key: string | undefined;
  runs: number;
  state: string | undefined;
  local: string | undefined;
}

/** The views of an open page, each before those inside it. `rows` may have only the first of `count`. */
export interface PageTree {
  id: string;
  path: string;
  count: number;
  rows: ViewRow[];
}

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
