import type { IncomingMessage } from "node:http";
import { Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { describe, ToolipsError } from "../../base/error.ts";
import { ignore } from "../../base/promises.ts";
import type { ServerLimits } from "../limits.ts";
import { HttpError } from "../response/http-error.ts";
import { type ByteLimit, Chunks, limitBytes, readBytes, tooLarge } from "./byte-limit.ts";
import { charsetOf, decodeText } from "./charset.ts";
import { type FormEntry, readMultipart, removeUploads } from "./multipart.ts";
import type { Upload } from "./upload.ts";
import { urlEncodedFields } from "./url-encoded.ts";

/**
 * A form's fields by name. A name that came more than once holds an array.
 *
 * @example
 * const { title, photo } = await c.form();
 */
export type Form = Record<string, string | Upload | (string | Upload)[] | undefined>;

/** Reads a request's body once, and gives it in any shape any number of times. */
export class RequestBody {
  readonly #request: IncomingMessage;
  readonly #limits: ServerLimits;
  #bytes: Promise<Buffer> | undefined;
  #entries: Promise<Iterable<FormEntry>> | undefined;

  constructor(request: IncomingMessage, limits: ServerLimits) {
    this.#request = request;
    this.#limits = limits;
  }

  async bytes(): Promise<Buffer> {
    this.#bytes ??= readBytes(this.#request, this.#admit("body"));
    return this.#bytes;
  }

  async text(): Promise<string> {
    this.#refuseCompressed();
    const charset = charsetOf(this.#request.headers["content-type"]);
    return decodeText(await this.bytes(), charset, "The request body");
  }

  async json(): Promise<unknown> {
    const text = await this.text();
    try {
      return JSON.parse(text);
    } catch (cause) {
      const why = text.trim() === "" ? "it is empty" : (cause as Error).message;
      throw new HttpError(400, `The request body is not valid JSON: ${why}.`, { code: "BAD_JSON", cause });
    }
  }

  async form(): Promise<Form> {
    this.#entries ??= this.#readForm();
    const form: Form = Object.create(null);
    for (const [name, value] of await this.#entries) {
      const earlier = form[name];
      if (Array.isArray(earlier)) earlier.push(value);
      else form[name] = earlier === undefined ? value : [earlier, value];
    }
    return form;
  }

  /** Removes the form's temporary files. */
  async release(): Promise<void> {
    const entries = await this.#entries?.catch(ignore);
    if (Array.isArray(entries)) await removeUploads(entries.map(([, value]) => value));
  }

  async #readForm(): Promise<Iterable<FormEntry>> {
    this.#refuseCompressed();
    const type = this.#request.headers["content-type"] ?? "";
    if (/^multipart\/form-data\b/i.test(type)) {
      if (!this.#bytes) return this.#streamMultipart(type);
      return readMultipart(Readable.from(inPieces(await this.#bytes)), type, this.#limits);
    }
    const bytes = await this.bytes();
    if (bytes.length === 0) return [];
    if (/^application\/x-www-form-urlencoded\b/i.test(type)) return urlEncodedFields(bytes, charsetOf(type));
    throw new HttpError(
      415,
      `A form must be sent as application/x-www-form-urlencoded or multipart/form-data, not ${describe(type)}.`,
      { code: "NOT_A_FORM" },
    );
  }

  /** Keeps a copy of the body while it is small, so that `bytes` and `text` still work afterwards. */
  #streamMultipart(type: string): Promise<readonly FormEntry[]> {
    const source = limitBytes(this.#request, this.#admit("multipart"));
    const { body } = this.#limits;
    const chunks = new Chunks();
    let size = 0;
    this.#bytes = new Promise((resolve, reject) => {
      source.on("data", (chunk: Buffer) => {
        size += chunk.length;
        if (size <= body) chunks.add(chunk);
      });
      source.on("close", () => {
        if (size > body) reject(tooLarge({ bytes: body, name: "body" }));
        else if (source.readableEnded) resolve(chunks.take());
        else entries.then(() => reject(source.errored), reject);
      });
    });
    this.#bytes.catch(ignore);
    const entries = readMultipart(source, type, this.#limits);
    return entries;
  }

  /** Refuses, before reading any of it, a body that is gone or declares itself too large. */
  #admit(name: "body" | "multipart"): ByteLimit {
    const limit = { name, bytes: this.#limits[name], stall: this.#limits.stall };
    if (this.#request.readableDidRead) {
      throw new ToolipsError(
        "BODY_CONSUMED",
        "Other code has already read the request body. Mount server.handle before any body parser, and do not read c.request as well.",
      );
    }
    if (Number(this.#request.headers["content-length"]) > limit.bytes) throw tooLarge(limit);
    return limit;
  }

  #refuseCompressed(): void {
    const coding = this.#request.headers["content-encoding"];
    if (!coding || coding.toLowerCase() === "identity") return;
    throw new HttpError(
      415,
      `The request body has Content-Encoding ${describe(coding)}. Send it uncompressed.`,
      {
        code: "COMPRESSED_BODY",
      },
    );
  }
}

/** The parser makes a stream for each part that it is given at once, and needs a turn to let them go. */
async function* inPieces(bytes: Buffer): AsyncGenerator<Buffer> {
  const size = 16 * 1024;
  for (let at = 0; at < bytes.length; at += size) {
    if (at > 0) await setImmediate();
    yield bytes.subarray(at, at + size);
  }
}
