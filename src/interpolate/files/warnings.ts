import { warn } from "../../base/warn.ts";

const MOST_WARNINGS = 1000;
const given = new Set<string>();

/** Warns of one thing in one file, the first time only. */
export function warnOnce(path: string, topic: string, message: string): void {
  const key = `${topic} ${path}`;
  if (given.has(key) || given.size >= MOST_WARNINGS) return;
  given.add(key);
  warn(message);
}
