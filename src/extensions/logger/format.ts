import { inspect } from "node:util";

export const LEVELS = ["debug", "info", "warn", "error"] as const;

/**
 * How much a log line matters, from least to most.
 *
 * @example
 * const level: LogLevel = c.status >= 500 ? "error" : "info";
 */
export type LogLevel = (typeof LEVELS)[number];

/**
 * Named values that go with a log line.
 *
 * @example
 * logger.info("order placed", { id: 7, total: 12.5 });
 */
export type LogFields = Readonly<Record<string, unknown>>;

export interface LogRecord {
  time: string | undefined;
  level: LogLevel;
  prefix: string | undefined;
  message: string;
  fields: LogFields;
  error: Error | undefined;
}

const COLORS: Record<LogLevel, number> = { debug: 90, info: 36, warn: 33, error: 31 };
const DIM = 2;
const DEEPEST_CAUSE = 5;
const MOST_PARTS = 20;
const RESERVED = new Set(["time", "level", "prefix", "message", "error"]);

/** What could end a line, drive a terminal or reorder the text around it. */
const UNSAFE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;
const SHORT_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Its escapes are JSON's, so it leaves a line of JSON valid. */
function oneLine(text: string): string {
  return text.replace(
    UNSAFE,
    (char) => SHORT_ESCAPES[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function show(value: unknown): string {
  if (value instanceof Error) return `${value.name}: ${value.message}`;
  return typeof value === "string"
    ? value
    : inspect(value, { breakLength: Number.POSITIVE_INFINITY, compact: true });
}

/** The lines of a stack that come after the message, which may hold a visitor's text. */
function framesOf({ stack, message }: Error): string[] {
  const text = typeof stack === "string" ? stack : "";
  const start = message ? text.indexOf(message) : -1;
  const lines = text
    .slice(start < 0 ? 0 : start + String(message).length)
    .split("\n")
    .slice(1);
  return lines.filter((line) => /^\s+at /.test(line)).map((line) => line.trim());
}

/** The first parts of an AggregateError, and then how many more it has. */
function partsOf(error: Error, depth: number): unknown[] {
  const { errors } = error as Partial<AggregateError>;
  if (!(error instanceof AggregateError && Array.isArray(errors)) || depth >= DEEPEST_CAUSE) return [];
  // Fewer at each level, since a part may hold the whole again.
  const most = Math.ceil(MOST_PARTS / 3 ** depth);
  return errors.length > most ? [...errors.slice(0, most), `and ${errors.length - most} more`] : errors;
}

function traceOf(error: Error, depth = 0): string[] {
  const { cause } = error;
  const linesOf = (lead: string, inner: unknown): string[] => [
    `${lead} ${show(inner)}`,
    ...(inner instanceof Error ? traceOf(inner, depth + 1) : []),
  ];
  const parts = partsOf(error, depth).flatMap((part) => linesOf("part:", part).map((line) => `  ${line}`));
  const causes = cause === undefined || depth >= DEEPEST_CAUSE ? [] : linesOf("caused by", cause);
  return [...framesOf(error), ...parts, ...causes];
}

function quoted(text: string): string {
  return /^[^\s"=]+$/.test(text) ? text : JSON.stringify(text);
}

/** One line, and under it the stack of its error, indented so that no part can pass for an entry. */
export function asText({ time, level, prefix, message, fields, error }: LogRecord, colors: boolean): string {
  const paint = (code: number, text: string) =>
    colors ? `\x1b[${code}m${oneLine(text)}\x1b[0m` : oneLine(text);
  let line = time ? `${paint(DIM, time)} ` : "";
  line += paint(COLORS[level], level.toUpperCase().padEnd(5));
  if (prefix) line += ` ${paint(DIM, `[${prefix}]`)}`;
  line += ` ${oneLine(message)}`;
  for (const [key, value] of Object.entries(fields)) {
    if (value !== undefined) line += ` ${paint(DIM, `${quoted(key)}=`)}${oneLine(quoted(show(value)))}`;
  }
  for (const frame of error ? traceOf(error) : []) line += `\n    ${paint(DIM, frame)}`;
  return line;
}

function plainError(error: Error, depth = 0): object {
  const { name, message, code, cause } = error as Error & { code?: unknown };
  const plain = (inner: unknown): unknown =>
    inner instanceof Error && depth < DEEPEST_CAUSE ? plainError(inner, depth + 1) : inner && show(inner);
  const errors = error instanceof AggregateError ? partsOf(error, depth).map(plain) : undefined;
  return { name, code, message, stack: framesOf(error), errors, cause: plain(cause) };
}

function jsonOf(value: unknown): string | undefined {
  try {
    return JSON.stringify(value, (_, item) => {
      if (item instanceof Error) return plainError(item);
      return typeof item === "bigint" ? String(item) : item;
    });
  } catch {
    // A cycle, say. Logging must not be what fails.
    return JSON.stringify(show(value));
  }
}

/** One JSON object. A field that is named like one of the line's own keys gets a leading underscore. */
export function asJson({ time, level, prefix, message, fields, error }: LogRecord): string {
  const own = Object.entries({ time, level, prefix, message, error });
  const extra = Object.entries(fields).map(([key, value]) => [RESERVED.has(key) ? `_${key}` : key, value]);
  const pairs = [...own, ...extra].flatMap(([key, value]) => {
    const json = jsonOf(value);
    return json === undefined ? [] : `${JSON.stringify(key)}:${json}`;
  });
  return oneLine(`{${pairs.join(",")}}`);
}
