import { finished, type Readable, Transform } from "node:stream";
import { HttpError } from "../response/http-error.ts";

/** How much of a stream may be read. */
export interface ByteLimit {
  readonly bytes: number;
  /** The limit's name in `limits`, for the refusal. */
  readonly name: string;
  /** The longest silence in milliseconds, while the reader is ready for more. */
  readonly stall?: number;
}

export function tooLarge({ bytes, name }: ByteLimit, what = "The request body"): HttpError {
  return new HttpError(413, `${what} is over the limit of ${bytes} bytes (limits.${name}).`, {
    code: "TOO_LARGE",
  });
}

/**
 * The bytes of `source`, failing with 413 past the limit, 408 on a stall and 400 if it breaks off.
 * A failure discards the rest of `source` but leaves it open, so that the sender can still be told why.
 */
export function limitBytes(source: Readable, limit: ByteLimit): Readable {
  let size = 0;
  const onSilence = (): void => {
    if (limited.writableNeedDrain) timer?.refresh();
    else {
      const message = `The request body stalled for ${limit.stall} ms (limits.stall).`;
      limited.destroy(new HttpError(408, message, { code: "STALLED", headers: { connection: "close" } }));
    }
  };
  const timer = limit.stall === undefined ? undefined : setTimeout(onSilence, limit.stall).unref();
  const limited = new Transform({
    transform(chunk: Buffer, _, done) {
      size += chunk.length;
      timer?.refresh();
      done(size > limit.bytes ? tooLarge(limit) : null, chunk);
    },
    destroy(error, done) {
      clearTimeout(timer);
      source.unpipe(limited).resume();
      done(error);
    },
  });
  finished(source, (cause) => {
    clearTimeout(timer);
    if (cause)
      limited.destroy(new HttpError(400, "The request body broke off.", { code: "BODY_CUT", cause }));
  });
  return source.pipe(limited);
}

/** Buffers `source`, under the rules of `limitBytes`. */
export function readBytes(source: Readable, limit: ByteLimit): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    limitBytes(source, limit)
      .on("data", (chunk: Buffer) => chunks.push(chunk))
      .on("end", () => resolve(Buffer.concat(chunks)))
      .on("error", reject);
  });
}
