// Checks and decodes what a browser sends. Nothing reaches a page unless it has the shape that the
// protocol gives, and it then comes as an object, without the fields that only a later release knows.
import { ToolipsError } from "../../base/error.ts";
import { limits } from "../../base/limits.ts";
import { MARK_END, MOST_MARKS } from "../../components/html/identity.ts";
import {
  CHUNK_HEADER,
  type ClientMessage,
  type EventAddress,
  type EventData,
  type Report,
} from "../protocol.ts";
import { trace } from "./trace.ts";

/** A file that the browser would send. */
export interface FileOffer {
  /** The `name` attribute of the input that it was chosen in. */
  readonly field: string;
  readonly name: string;
  readonly type: string;
  readonly size: number;
}

export interface BrowserEvent {
  readonly kind: "event";
  readonly number: number;
  /** The last patch that the browser had applied. */
  readonly seen: number;
  readonly slot: string;
  readonly address: EventAddress;
  readonly data: Omit<EventData, "files">;
  readonly offered: readonly FileOffer[] | undefined;
  readonly report: Report;
  /** The bytes that it took on the socket. */
  readonly size: number;
}

/** Some bytes of an upload. */
export interface Chunk {
  readonly kind: "chunk";
  readonly id: number;
  readonly offset: number;
  readonly bytes: Buffer;
}

export type BrowserMessage =
  | BrowserEvent
  | Chunk
  | { readonly kind: "seen"; readonly seen: number }
  | { readonly kind: "sync" }
  | { readonly kind: "upload"; readonly id: number };

type Check = (value: unknown) => boolean;

const isText: Check = (value) => typeof value === "string";
const isFlag: Check = (value) => typeof value === "boolean";
const isCount: Check = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
const isObject: Check = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);

const tupleOf =
  (...checks: Check[]): Check =>
  (value) =>
    Array.isArray(value) &&
    value.length === checks.length &&
    checks.every((check, index) => check(value[index]));

/** An object in which each of these keys is optional. Any other is deleted, but `__proto__` is no field at all. */
function objectOf(byKey: Record<string, Check>): Check {
  const checks = new Map(Object.entries(byKey));
  return (value) => {
    if (!isObject(value)) return false;
    const fields = value as Record<string, unknown>;
    for (const key in fields) {
      const check = checks.get(key);
      if (check ? !check(fields[key]) : key === "__proto__") return false;
      if (!check) delete fields[key];
    }
    return true;
  };
}

const isTexts = listOf(isText);
const isStep = tupleOf(isText, isCount, isCount);

const isAddress: Check = (value) =>
  Array.isArray(value) &&
  value.length > 0 &&
  value.length <= limits.depth &&
  value.every((part, index) => (index === 0 ? part === 0 || isText(part) : isStep(part)));

const isMarks: Check = (value) =>
  isTexts(value) &&
  (value as string[]).length <= MOST_MARKS &&
  (value as string[]).every((mark) => mark.length <= 2 * MARK_END + 1);
const isGlimpse = tupleOf(isMarks, isMarks, isCount, isCount);

const isSight: Check = (value) =>
  Array.isArray(value) &&
  isText(value[0]) &&
  isFlag(value[1]) &&
  value.every((step, index) => index < 2 || step === null || isGlimpse(step));

const isData = objectOf({
  type: isText,
  target: isText,
  value: isText,
  values: isTexts,
  composing: isFlag,
  checked: isFlag,
  key: isText,
  hash: isText,
  x: Number.isFinite,
  y: Number.isFinite,
  offsetX: Number.isFinite,
  offsetY: Number.isFinite,
  button: Number.isSafeInteger,
  ctrlKey: isFlag,
  shiftKey: isFlag,
  altKey: isFlag,
  metaKey: isFlag,
  open: isFlag,
  moved: isFlag,
  detail: () => true,
  form: listOf(tupleOf(isText, (value) => isText(value) || isTexts(value))),
  files: listOf(tupleOf(isText, isText, isText, isCount)),
  upload: isCount,
  saw: isSight,
});

const isState = objectOf({
  value: isText,
  values: isTexts,
  checked: isFlag,
  open: isFlag,
  paused: isFlag,
  currentTime: Number.isFinite,
  volume: Number.isFinite,
  muted: isFlag,
  caret: isCount,
  text: isText,
  attributes: (value) =>
    isObject(value) && Object.values(value as object).every((one) => one === null || isText(one)),
  gone: isFlag,
  tooLarge: isFlag,
  scope: isText,
});

const isReport = listOf(tupleOf(isText, isState));

/** It is spelt out so that V8 can inline its checks, as it cannot in `tupleOf`: a hundredth of a small event. */
const isEvent: Check = (value) => {
  const parts = value as unknown[];
  return (
    parts.length === 7 &&
    isCount(parts[1]) &&
    isCount(parts[2]) &&
    isText(parts[3]) &&
    isAddress(parts[4]) &&
    isData(parts[5]) &&
    isReport(parts[6])
  );
};

const SHAPES = new Map<unknown, Check>([
  ["event", isEvent],
  ["seen", tupleOf(isText, isCount)],
  ["sync", tupleOf(isText)],
  ["upload", tupleOf(isText, isCount)],
]);

/** Reads one message from a browser. Throws if it is malformed. */
export function decodeMessage(frame: Buffer, isBinary: boolean): BrowserMessage {
  if (isBinary && frame.length > CHUNK_HEADER) {
    const bytes = frame.subarray(CHUNK_HEADER);
    return { kind: "chunk", id: frame.readDoubleBE(0), offset: frame.readDoubleBE(8), bytes };
  }
  const text = isBinary ? "" : frame.toString();
  trace(false, text);
  const message = parse(text);
  if (message[0] === "sync") return { kind: "sync" };
  if (message[0] === "seen") return { kind: "seen", seen: message[1] };
  if (message[0] === "upload") return { kind: "upload", id: message[1] };
  const { 0: kind, 1: number, 2: seen, 3: slot, 4: address, 5: data, 6: report } = message;
  const offered = data.files?.map(([field, name, type, size]) => ({ field, name, type, size }));
  return { kind, number, seen, slot, address, data, offered, report, size: frame.length };
}

function parse(text: string): ClientMessage {
  let message: unknown;
  try {
    message = JSON.parse(text);
  } catch {
    throw new ToolipsError("BAD_MESSAGE", "A message must be JSON.");
  }
  if (Array.isArray(message) && SHAPES.get(message[0])?.(message)) return message as unknown as ClientMessage;
  throw new ToolipsError(
    "BAD_MESSAGE",
    "A message must be an event, seen, sync or upload, with the fields of its kind.",
  );
}
