import type { Duplex } from "node:stream";
import { onFirstUse } from "../base/first-use.ts";
import { badOption, oneOf, wholeNumber } from "../base/options.ts";
import { type Connection, Extension } from "../server/index.ts";

type Encoding = "br" | "gzip";

/**
 * Settings of {@link Compression}.
 *
 * @example
 * new Compression({ encodings: ["gzip"], threshold: 4096 });
 */
export interface CompressionOptions {
  /** What to offer, the preferred one first. Default: `["br", "gzip"]`. */
  encodings?: readonly Encoding[];
  /** Answers of fewer bytes go as they are. Default: 1024. */
  threshold?: number;
  /** From 0 to 11. Default: 4, since higher ones are slow for pages that are made anew each time. */
  brotliQuality?: number;
  /** From 1 to 9. Default: 6. */
  gzipLevel?: number;
  /** Return false to send an answer as it is. */
  filter?: (c: Connection) => boolean;
}

const COMPRESSIBLE =
  /^(text\/|application\/(json|x-ndjson|(x-)?javascript|xml|wasm|toml|yaml)\b|font\/(ttf|otf)\b|image\/(bmp|x-icon|vnd\.microsoft\.icon)\b|[^;]*\+(json|xml)\b)/i;
/** Brotli's default window of 4 MiB is too much to hold for each open stream. */
const BROTLI_WINDOW_BITS = 19;

/**
 * Compresses text answers with brotli or gzip, as the client accepts: pages, JSON, mounted files and
 * proxied answers alike. In a streamed answer, each flush still arrives at once.
 *
 * @example
 * export const compression = new Compression();
 */
export class Compression extends Extension {
  readonly #encodings: Encoding[];
  readonly #threshold: number;
  readonly #brotliQuality: number;
  readonly #gzipLevel: number;
  readonly #filter: CompressionOptions["filter"];
  readonly #zlib = process.getBuiltinModule("node:zlib");
  readonly #Negotiator = onFirstUse<typeof import("negotiator")>("negotiator")();

  constructor(options: CompressionOptions = {}) {
    super();
    const { encodings = ["br", "gzip"], threshold = 1024, brotliQuality = 4, gzipLevel = 6 } = options;
    if (!Array.isArray(encodings)) throw badOption("The encodings of Compression", encodings, "an array");
    this.#encodings = encodings.map((name) => oneOf("An encoding of Compression", name, ["br", "gzip"]));
    this.#threshold = wholeNumber("The threshold of Compression", threshold, 0);
    this.#brotliQuality = wholeNumber("The brotliQuality of Compression", brotliQuality, 0, 11);
    this.#gzipLevel = wholeNumber("The gzipLevel of Compression", gzipLevel, 1, 9);
    this.#filter = options.filter;
  }

  override onResponse(c: Connection): void {
    if (c.status === 304) this.#confirm(c);
    if (c.status === 304 || !this.#suits(c)) return;
    c.vary("Accept-Encoding");
    if ([204, 205, 206].includes(c.status)) return;
    const encoding = this.#choose(c);
    if (!encoding) return;

    c.setHeader("content-encoding", encoding);
    // These describe the bytes before compression.
    for (const name of ["accept-ranges", "content-digest", "repr-digest"]) c.removeHeader(name);
    const etag = String(c.getHeader("etag"));
    if (etag.startsWith('"')) c.setHeader("etag", `W/${etag}`);
    c.transformBody(this.#compressor(encoding, !c.getHeader("content-length")));
  }

  /** A 304 must repeat the `Vary` and `ETag` of the full answer, though it seldom has a type or length to judge by. */
  #confirm(c: Connection): void {
    c.vary("Accept-Encoding");
    const etag = String(c.getHeader("etag"));
    if (!etag.startsWith('"') || !this.#choose(c)) return;
    const held = c.headers["if-none-match"] ?? "";
    // The tag that the client holds shows what was done to the full answer.
    const compressed = held.includes(etag) ? held.includes(`W/${etag}`) : this.#suits(c, "text/plain");
    if (compressed) c.setHeader("etag", `W/${etag}`);
  }

  /** Whether the answer is one to compress, for a client that accepts that. */
  #suits(c: Connection, assumedType = ""): boolean {
    const header = (name: string) => String(c.getHeader(name) ?? "");
    if (!COMPRESSIBLE.test(header("content-type") || assumedType) || header("content-encoding")) return false;
    if (/\bno-transform\b/i.test(header("cache-control")) || this.#filter?.(c) === false) return false;
    return !header("content-length") || Number(header("content-length")) >= this.#threshold;
  }

  #choose(c: Connection): Encoding | undefined {
    const offered = [...this.#encodings, "identity"];
    const negotiator: { encoding(offered: string[], options: object): string | undefined } =
      new this.#Negotiator(c.request);
    const chosen = negotiator.encoding(offered, { preferred: offered });
    return this.#encodings.find((name) => name === chosen);
  }

  /** An answer of unknown length is a stream, so each write is passed on without waiting for more. */
  #compressor(encoding: Encoding, streamed: boolean): Duplex {
    const { constants, createBrotliCompress, createGzip } = this.#zlib;
    if (encoding === "gzip") {
      return createGzip({
        level: this.#gzipLevel,
        flush: streamed ? constants.Z_SYNC_FLUSH : constants.Z_NO_FLUSH,
      });
    }
    return createBrotliCompress({
      flush: streamed ? constants.BROTLI_OPERATION_FLUSH : constants.BROTLI_OPERATION_PROCESS,
      params: {
        [constants.BROTLI_PARAM_QUALITY]: this.#brotliQuality,
        [constants.BROTLI_PARAM_LGWIN]: BROTLI_WINDOW_BITS,
      },
    });
  }
}
