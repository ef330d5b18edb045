import type { Connection } from "../../server/connection.ts";
import { readBytes } from "../../server/request/byte-limit.ts";
import { HttpError } from "../../server/response/http-error.ts";
import { LARGEST_BATCH } from "../protocol.ts";

/** A request about an open link, in a form that can travel to the process that has it. */
export type Ask = { readonly link: string; readonly visitor: string } & (
  | { readonly poll: number; readonly holds: boolean }
  | { readonly at: number; readonly bytes: Buffer; readonly close: number | undefined }
);

/** Takes the answer to an Ask: a status, and for a poll, its lines. */
export type Answer = (status: number, lines?: string) => void;

/** Begins to answer an Ask. The result must be called when the answer has left, or the browser has gone. */
export type Exchange = (ask: Ask, answer: Answer) => (() => void) | undefined;

function count(text: string | undefined): number {
  if (/^\d{1,15}$/.test(text ?? "")) return Number(text);
  throw new HttpError(400, "A request about a link needs a whole number as its poll, at or close.", {
    code: "BAD_MESSAGE",
  });
}

export async function askOf(c: Connection, link: string, visitor: string): Promise<Ask> {
  const { poll, hold, at, close } = c.args;
  if (poll !== undefined) return { link, visitor, poll: count(poll), holds: hold !== "0" };
  const numbers = { at: count(at), close: close === undefined ? undefined : count(close) };
  return { link, visitor, ...numbers, bytes: await bodyOf(c) };
}

/** `limits.body` is about the app's own routes. What a link takes is bounded by the batch and `limits.message`. */
async function bodyOf(c: Connection): Promise<Buffer> {
  const { request } = c;
  if (!request.readableDidRead)
    return readBytes(request, { bytes: LARGEST_BATCH, name: "message", stall: c.server.limits.stall });
  // A host's parser for bodies of any type has come first. Unless it kept the bytes, `c.bytes` says what to mend.
  const { body } = request as { body?: unknown };
  return Buffer.isBuffer(body) ? body : Buffer.from(await c.bytes());
}

/** Writes an answer past the app's hooks, as a WebSocket's messages go. */
export function answerOn(c: Connection): Answer {
  return (status, lines = "") => {
    const { reply, server } = c;
    reply.pass();
    if (reply.raw.headersSent) return;
    reply.raw.writeHead(status, {
      "content-type": "text/plain; charset=utf-8",
      "content-length": Buffer.byteLength(lines),
      "cache-control": "no-store",
      "x-content-type-options": "nosniff",
      ...(server.stopping && { connection: "close" }),
    });
    reply.raw.end(lines);
  };
}
