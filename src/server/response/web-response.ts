// A `Response` as an answer. fetch decodes a body but leaves the headers that describe it as encoded, and a
// Response that is made from a fetched one does not show where it came from. So the bytes are asked.
import { Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { codeOf } from "../../base/error.ts";
import { handled, ignore } from "../../base/promises.ts";
import type { Reply } from "./reply.ts";

/** Headers about one hop, which a fetched Response carries but which are not ours to repeat. */
const hopByHop = ["connection", "keep-alive", "transfer-encoding", "trailer"];
/** Headers that hold only for the encoded bytes. */
const aboutEncoded = ["content-encoding", "content-length", "content-digest", "repr-digest", "accept-ranges"];
/** The codings that fetch undoes in every version of Node. */
const alwaysDecoded = /^(?:(?:(?:x-)?gzip|deflate|br)\s*(?:,\s*|$))+$/i;
/** How many bytes it takes to tell a coding, and how many are tried. */
const [LEAST, MOST] = [4, 1024];

/** Gives the answer the Response's status and headers. Returns whether they must be checked against its body. */
export function copyHead(reply: Reply, response: Response): boolean {
  const headers = new Headers(response.headers);
  const fetched = response.type !== "default";
  const named = fetched ? headers.get("connection")?.match(/[\w-]+/g) : undefined;
  for (const name of [...hopByHop, ...(named ?? [])]) headers.delete(name);
  reply.status = response.status;
  reply.setHeaders(headers);
  const coding = headers.get("content-encoding");
  if (!fetched) return coding !== null || headers.has("content-length");
  if (coding === null || !alwaysDecoded.test(coding)) return coding !== null;
  markDecoded(reply);
  return false;
}

/** Reads the start of `body`, mends the headers that it belies, and gives all of it as a stream. */
export async function checkBody(reply: Reply, body: ReadableStream<Uint8Array>): Promise<Readable> {
  const reader = body.getReader();
  reply.onClose(() => reader.cancel().catch(ignore));
  const coding = reply.getHeader("content-encoding")?.toString().split(",").at(-1)?.trim().toLowerCase();
  let start: Buffer = Buffer.alloc(0);
  let next = reader.read();
  let whole = false;
  for (;;) {
    // Past what is needed, only what comes at once is read. That shows the end of a body that is in memory.
    const read = await (start.length < (coding ? LEAST : 1) ? next : Promise.race([next, setImmediate()]));
    whole = read?.done === true;
    if (!read || read.done || start.length >= MOST) break;
    const bytes = typeof read.value === "string" ? Buffer.from(read.value) : read.value;
    start =
      start.length > 0
        ? Buffer.concat([start, bytes])
        : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    next = handled(reader.read());
  }
  if (!reply.headersSent) {
    if (coding && !isEncoded(start.subarray(0, MOST), coding, whole && start.length <= MOST))
      markDecoded(reply);
    if (whole && (start.length > 0 || !reply.bodiless)) reply.put("content-length", start.length);
  }
  async function* chunks(): AsyncGenerator<Uint8Array> {
    if (start.length > 0) yield start;
    for (let read = await next; !read.done; read = await reader.read()) yield read.value;
  }
  return Readable.from(chunks(), { objectMode: false });
}

function markDecoded(reply: Reply): void {
  for (const name of aboutEncoded) if (reply.getHeader(name) !== undefined) reply.removeHeader(name);
  const etag = String(reply.getHeader("etag"));
  if (etag.startsWith('"')) reply.put("etag", `W/${etag}`);
}

/** Whether a body that begins with `start` can be in `coding`. A coding that is not known here is believed. */
function isEncoded(start: Buffer, coding: string, whole: boolean): boolean {
  const magic = start.toString("hex", 0, LEAST);
  if (coding === "gzip" || coding === "x-gzip") return magic.startsWith("1f8b08");
  if (coding === "zstd") return /^(?:28b52ffd|5.2a4d18)/.test(magic);
  if (coding !== "br" && coding !== "deflate") return true;
  // These two have no mark, and a little text can pass for the start of either.
  if (!whole && !/[^\P{Cc}\s]|\uFFFD./su.test(start.toString())) return false;
  const { brotliDecompressSync, inflateSync, inflateRawSync, constants } =
    process.getBuiltinModule("node:zlib");
  const partly = coding === "br" ? constants.BROTLI_OPERATION_FLUSH : constants.Z_SYNC_FLUSH;
  const options = { info: true, maxOutputLength: 64 * MOST, ...(whole ? {} : { finishFlush: partly }) };
  return (coding === "br" ? [brotliDecompressSync] : [inflateSync, inflateRawSync]).some((decode) => {
    try {
      // A decoder that stops early has met bytes that only happen to look like an end.
      const { engine } = decode(start, options) as unknown as { engine: { bytesWritten: number } };
      return engine.bytesWritten === start.length;
    } catch (error) {
      return codeOf(error) === "ERR_BUFFER_TOO_LARGE";
    }
  });
}
