// What `toolips dev` tells its overlay.

export interface Problem {
  readonly message: string;
  /** The file and line, as `app.ts:12`. */
  readonly place?: string;
  /** The lines around it, numbered, with a mark on that one. */
  readonly excerpt?: string;
}

/** What a page is told: which run serves now, and what is wrong, if anything. */
export interface Status {
  readonly run: string;
  readonly problem?: Problem | undefined;
  /** The URL paths of mounted files that have just changed. */
  readonly changed?: readonly string[];
}
