import { ToolipsError } from "./error.ts";

/**
 * The limits on what is rendered, for the whole process. Change a field to change the limit.
 *
 * @example
 * limits.depth = 1024;
 */
export const limits: {
  /** Deepest nesting of a tree, a template or Markdown. */
  depth: number;
  /** Longest template or Markdown source, in bytes. */
  source: number;
  /** Longest text that the blocks of one file may write, in characters. */
  output: number;
  /** Longest run of a view's loader, in milliseconds. */
  load: number;
  /** Longest run of a view's task, in milliseconds. */
  task: number;
  /** Longest wait for a promise among the children, or for a deferred part, in milliseconds. */
  wait: number;
} = {
  depth: 512,
  source: 16 * 1024 * 1024,
  output: 64 * 1024 * 1024,
  load: 60_000,
  task: 3_600_000,
  wait: 30_000,
};

/** A timer that is set for longer than this fires at once. */
export const longestTimer = 2 ** 31 - 1;

/** Throws if a source is longer than `limits.source`. */
export function checkSourceLength(length: number, what: string): void {
  if (length <= limits.source) return;
  throw new ToolipsError(
    "TOO_LARGE",
    `${what} is ${length} long, past limits.source, which is ${limits.source}.`,
  );
}
