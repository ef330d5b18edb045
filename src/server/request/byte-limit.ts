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

/** A chunk takes some 200 bytes of heap however short it is, so short ones are joined, up to so many at a time. */
const [SHORT_CHUNK, MOST_LOOSE] = [1024, 256];

/** Holds bytes in about their own size, however finely they were cut. */
export class Chunks {
  readonly #joined: Buffer[] = [];
  readonly #loose: Buffer[] = [];

  add(chunk: Buffer): void {
    if (this.#loose.push(chunk) === MOST_LOOSE) this.#joined.push(Buffer.concat(this.#loose.splice(0)));
  }

  /** Gives all the bytes, and lets go of them. */
  take(): Buffer {
    return Buffer.concat([...this.#joined.splice(0), ...this.#loose.splice(0)]);
  }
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
  const short: Buffer[] = [];
  const release = (): void => void (short.length > 0 && limited.push(Buffer.concat(short.splice(0))));
  const limited = new Transform({
    transform(chunk: Buffer, _, done) {
      size += chunk.length;
      timer?.refresh();
      if (size > limit.bytes) return done(tooLarge(limit));
      // Only a push from here tells the source to wait, so nothing is held back from a reader that is far behind.
      const isBehind = limited.readableLength >= 4 * limited.readableHighWaterMark;
      if (chunk.length >= SHORT_CHUNK || short.length === MOST_LOOSE || isBehind) {
        release();
        return done(null, chunk);
      }
      if (short.push(chunk) === 1) setImmediate(release);
      done();
    },
    flush(done) {
      release();
      done();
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
    const chunks = new Chunks();
    limitBytes(source, limit)
      .on("data", (chunk: Buffer) => chunks.add(chunk))
      .on("end", () => resolve(chunks.take()))
      .on("error", reject);
  });
}
