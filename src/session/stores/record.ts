import { describe, ToolipsError } from "../../base/error.ts";

const RECORD_VERSION = 1;

/** What a Store keeps of a page. */
export interface PageRecord {
  readonly visitor: string;
  /** The browser tab that has the page open. */
  readonly tab: string;
  /** The last event whose changes are in `state`. */
  readonly event: number;
  readonly state: Record<string, unknown>;
}

/** Writes a record around state that is JSON already. */
export function writeRecord(visitor: string, tab: string, event: number, state: string): string {
  return `{"version":${RECORD_VERSION},"visitor":"${visitor}","tab":"${tab}","event":${event},"state":${state}}`;
}

/** Reads a record, and refuses one that this release does not know. */
export function readRecord(text: string): PageRecord {
  let record: Partial<PageRecord & { version: unknown }> | null = null;
  try {
    record = JSON.parse(text);
  } catch {
    // It is refused below, as a record with no version.
  }
  if (record?.version !== RECORD_VERSION) {
    throw new ToolipsError(
      "UNKNOWN_VERSION",
      `A stored page has format version ${describe(record?.version)}, and this release reads version ${RECORD_VERSION}. It was left untouched, for a release that knows it.`,
    );
  }
  const { visitor, tab, event, state } = record;
  const hasState = typeof state === "object" && state !== null && !Array.isArray(state);
  if (typeof visitor !== "string" || typeof tab !== "string" || typeof event !== "number" || !hasState) {
    throw new ToolipsError(
      "BAD_RECORD",
      "A stored page lacks its visitor, tab, event or state. It was left untouched.",
    );
  }
  return { visitor, tab, event, state };
}
