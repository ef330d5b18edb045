// A page's record. Version 1 is one line of JSON. A page whose views have state writes version 2: a line like that with
// `views` too, and after it a line for each later save, with its `event`, the changes to `views`, and `state` if that
// has changed. `view-state.ts` describes `views`.

import { describe, ToolipsError } from "../../base/error.ts";
import { readViewState } from "./view-state.ts";

/** What a Store keeps of a page. */
export interface PageRecord {
  readonly visitor: string;
  /** The browser tab that has the page open. */
  readonly tab: string;
  /** The last event whose changes are in `state`. */
  readonly event: number;
  /** How many revivals led to the incarnation that wrote it. The first writes none, nor does an earlier release. */
  readonly revivals?: number;
  readonly state: Record<string, unknown>;
  /** The state of its views, by their identities. */
  readonly views?: Record<string, unknown>;
}

/** Writes a record around state that is JSON already. */
export function writeRecord(
  visitor: string,
  tab: string,
  event: number,
  state: string,
  views?: string,
  revivals = 0,
): string {
  const start = `{"version":${views === undefined ? 1 : 2},"visitor":"${visitor}","tab":"${tab}","event":${event},${revivals ? `"revivals":${revivals},` : ""}"state":${state}`;
  return views === undefined ? `${start}}` : `${start},"views":${views}}`;
}

/** Writes what a later save adds to a record of version 2. */
export function writeAddition(event: number, state: string | undefined, views: string): string {
  return `\n{"event":${event},${state === undefined ? "" : `"state":${state},`}"views":${views}}`;
}

type Line = Partial<Omit<PageRecord, "views"> & { version: unknown; views: unknown }> | null;

/** Reads a record, and refuses one that this release does not know. */
export function readRecord(text: string): PageRecord {
  let lines: Line[] = [];
  try {
    lines = (text.startsWith('{"version":2,') ? text.split("\n") : [text]).map((line) => JSON.parse(line));
  } catch {
    // It is refused below, as a record with no version.
  }
  const [record, ...additions] = lines;
  if (record?.version !== 1 && record?.version !== 2) {
    throw new ToolipsError(
      "UNKNOWN_VERSION",
      `A stored page has format version ${describe(record?.version)}, and this release reads versions 1 and 2. It was left untouched, for a release that knows it.`,
    );
  }
  const { visitor, tab } = record;
  const event = lines.at(-1)?.event;
  const state = lines.findLast((line) => line?.state !== undefined)?.state;
  const hasState = typeof state === "object" && state !== null && !Array.isArray(state);
  if (typeof visitor !== "string" || typeof tab !== "string" || typeof event !== "number" || !hasState) {
    throw new ToolipsError(
      "BAD_RECORD",
      "A stored page lacks its visitor, tab, event or state. It was left untouched.",
    );
  }
  const revived = Number.isSafeInteger(record.revivals) && { revivals: record.revivals as number };
  const read = { visitor, tab, event, state, ...revived };
  if (record.version === 1) return read;
  try {
    const views = readViewState(
      record.views,
      additions.flatMap((line) => line?.views),
    );
    return { ...read, views };
  } catch (cause) {
    const why = "The state of a stored page's views cannot be read. It was left untouched.";
    throw new ToolipsError("BAD_RECORD", why, { cause });
  }
}
