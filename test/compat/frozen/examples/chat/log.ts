/** One thing that was said. */
export interface Line {
  id: string;
  /** Milliseconds since 1970. */
  at: number;
  from: string;
  visitor: string;
  text: string;
  /** The name of an image in `images.ts`. */
  image?: string;
  /** For a direct message, the name of the one person who gets it. */
  to?: string;
}

const KEPT_LINES = 100;

/** The latest lines of two logs, each once. Every page that has the same lines has the same order. */
export function merge(log: Line[], more: Line[]): Line[] {
  const byId = new Map([...log, ...more].map((line) => [line.id, line]));
  return [...byId.values()]
    .sort((one, other) => one.at - other.at || one.id.localeCompare(other.id))
    .slice(-KEPT_LINES);
}

export function isPublic(line: Line): boolean {
  return line.to === undefined;
}

/** What this process has heard in each room. A real chat would keep it in a database. */
export const history = new Map<string, Line[]>();
