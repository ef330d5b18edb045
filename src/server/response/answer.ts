import { finished, Readable } from "node:stream";
import { describe, ToolipsError } from "../../base/error.ts";
import { limits } from "../../base/limits.ts";
import { ignore, isThenable } from "../../base/promises.ts";
import { type Child, isServable } from "../../components/index.ts";
import { alreadyAnswered } from "./content-writer.ts";
import { fail } from "./failure.ts";
import { HttpError } from "./http-error.ts";
import { bytesType, jsonType, textType } from "./media-types.ts";
import type { Reply } from "./reply.ts";
import { checkBody, copyHead } from "./web-response.ts";

/**
 * What a handler may return: markup or text; bytes, a Blob, a stream, an async generator or a `Response`;
 * any other object or array, as JSON; or nothing, if it answered through `c`.
 *
 * @example
 * const answers: Answer[] = ["Hello", { id: 7 }, new Response(null, { status: 204 })];
 */
// biome-ignore lint/suspicious/noConfusingVoidType: a handler that only calls c.write returns void
export type Answer = Child | object | void;

/** Whether serving `value` uses it up. */
export function isSingleUse(value: unknown): boolean {
  if (typeof value !== "object" || value === null || isServable(value)) return false;
  if (Symbol.iterator in value && "next" in value) return true;
  return Symbol.asyncIterator in value || "then" in value || isResponse(value);
}

/** Completes the answer with `value`, after anything that was written. */
export function sendAnswer(reply: Reply, value: unknown): void {
  if (reply.failed || reply.answered) {
    discard(value);
    if (!reply.failed) reply.refuse(alreadyAnswered());
  } else if (typeof value === "object" && value !== null && !isServable(value)) {
    sendObject(reply, value);
  } else if (reply.hasContent) {
    sendContent(reply, value);
  } else if (typeof value === "string") {
    reply.send(textType, value);
  } else if (value === undefined || value === null) {
    if (!reply.statusChosen && reply.status === 200 && reply.getHeader("content-type") === undefined) {
      reply.status = 204;
    }
    reply.send(undefined, "");
  } else if (typeof value === "boolean") {
    reply.send(jsonType, String(value));
  } else {
    sendContent(reply, value);
  }
}

/** Closes a stream that will not be sent, so that it neither holds a file open nor raises an unheard error. */
export function discard(value: unknown): void {
  if (value instanceof Readable && !value.readableFlowing) value.on("error", ignore).destroy();
}

function sendContent(reply: Reply, value: unknown): void {
  reply.content.add([value]);
  reply.content.end();
}

function sendObject(reply: Reply, value: object): void {
  const plain = Object.getPrototypeOf(value) === Object.prototype && !(Symbol.asyncIterator in value);
  if (plain) {
    sendJson(reply, value);
  } else if (Array.isArray(value)) {
    if (holdsServable(value, 0) || reply.content.holdsOutput) sendContent(reply, value);
    else if (value.some(isThenable)) void sendSettled(reply, value);
    else sendJson(reply, value);
  } else if (ArrayBuffer.isView(value)) {
    sendContent(reply, new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  } else if (value instanceof ArrayBuffer) {
    sendContent(reply, new Uint8Array(value));
  } else if (value instanceof Readable) {
    sendStream(reply, value);
  } else if (value instanceof ReadableStream) {
    sendStream(reply, Readable.fromWeb(value as never));
  } else if (value instanceof Blob) {
    reply.setHeaders({ "content-length": value.size });
    if (value.type) reply.defaultType(value.type);
    sendObject(reply, value.stream());
  } else if (isResponse(value)) {
    sendResponse(reply, value);
  } else if (Symbol.asyncIterator in value) {
    void sendChunks(reply, value as AsyncIterable<unknown>);
  } else if (value instanceof Map || value instanceof Error || "then" in value) {
    throw new ToolipsError(
      "BAD_ANSWER",
      `An answer cannot be ${describe(value)}. Throw an error, await a promise, and pass a Map through Object.fromEntries.`,
    );
  } else if (Symbol.iterator in value) {
    sendObject(reply, [...(value as Iterable<unknown>)]);
  } else {
    sendJson(reply, value);
  }
}

/** Whether a list of promises is markup or JSON depends on what they give. */
async function sendSettled(reply: Reply, list: unknown[]): Promise<void> {
  const { attempt, c } = reply;
  const limit = Math.min(limits.wait, c.server.limits.answer);
  const why = `A promise in the answer did not settle within ${limit} ms (limits.wait).`;
  const timer = setTimeout(() => fail(c, new HttpError(503, why, { code: "TIMED_OUT" })), limit);
  reply.onClose(() => clearTimeout(timer));
  reply.answered = true;
  try {
    const values = await Promise.all(list);
    if (attempt !== reply.attempt || reply.gone) return;
    reply.answered = false;
    sendAnswer(reply, values);
  } catch (error) {
    if (attempt === reply.attempt) fail(c, error);
  } finally {
    clearTimeout(timer);
  }
}

function sendJson(reply: Reply, value: object): void {
  refuseAfterContent(reply, value);
  reply.send(jsonType, JSON.stringify(value) ?? "null");
}

function sendResponse(reply: Reply, response: Response): void {
  refuseAfterContent(reply, response);
  const doubtful = copyHead(reply, response);
  if (!response.body) reply.send(undefined, "");
  else if (!doubtful || !(response.body instanceof ReadableStream)) sendObject(reply, response.body);
  else {
    reply.answered = true;
    checkBody(reply, response.body)
      .then((source) => reply.headersSent || reply.gone || sendStream(reply, source))
      .catch((error) => reply.failed || reply.gone || fail(reply.c, error));
  }
}

/** The headers wait for the first chunk, so a source that cannot be opened still gets an error page. */
export function sendStream(reply: Reply, source: Readable): void {
  reply.onClose(() => source.destroy());
  finished(source, { writable: false }, (error) => {
    if (error && !reply.gone && !reply.raw.writableEnded) fail(reply.c, error);
  });
  if (source.readableObjectMode || reply.content.holdsOutput) {
    void sendChunks(reply, source);
    return;
  }
  reply.answered = true;
  reply.defaultType(bytesType);
  const response = reply.expose();
  if (reply.bodiless) response.end();
  else source.pipe(response);
}

async function sendChunks(reply: Reply, chunks: AsyncIterable<unknown>): Promise<void> {
  const { content } = reply;
  reply.answered = true;
  try {
    for await (const chunk of chunks) {
      if (reply.failed) return;
      content.add([chunk]);
      await content.push();
    }
    if (!reply.failed) content.end();
  } catch (error) {
    if (!reply.failed && !reply.gone) fail(reply.c, error);
  }
}

function refuseAfterContent(reply: Reply, value: object): void {
  if (!reply.hasContent || !reply.content.holdsOutput) return;
  throw new ToolipsError(
    "BAD_ANSWER",
    `The handler wrote content and then answered with ${describe(value)}, which must be the whole answer. Do one or the other.`,
  );
}

function holdsServable(list: readonly unknown[], depth: number): boolean {
  return list.some((item) =>
    Array.isArray(item) ? depth < 512 && holdsServable(item, depth + 1) : isServable(item),
  );
}

/** By its tag, since naming the global `Response` loads all of fetch. */
function isResponse(value: object): value is Response {
  return (value as Record<symbol, unknown>)[Symbol.toStringTag] === "Response";
}
