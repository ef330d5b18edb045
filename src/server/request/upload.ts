import { createReadStream } from "node:fs";
import { copyFile, mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { describe, ToolipsError } from "../../base/error.ts";
import { charsetOf, decodeText } from "./charset.ts";

/**
 * An Upload's name and media type as the sender gave them, and its content: on disk, or in memory.
 *
 * @example
 * new Upload({ name: "table.csv", type: "text/csv", bytes: Buffer.from("a,b") });
 */
export type UploadInit = { readonly name: string; readonly type?: string | undefined } & (
  | { readonly path: string; readonly size: number }
  | { readonly bytes: Uint8Array }
);

/**
 * A file that a visitor sent. Its temporary copy goes when the request ends, so `saveTo` what you keep.
 *
 * @example
 * const { photo } = await c.form();
 * if (photo instanceof Upload) await photo.saveTo(`photos/${crypto.randomUUID()}`);
 */
export class Upload {
  /** The sender's name for the file, without folders or control characters. */
  readonly name: string;
  /** The media type that the sender claims. */
  readonly type: string;
  /** In bytes. */
  readonly size: number;
  readonly #source: string | Uint8Array;

  constructor(init: UploadInit) {
    const name = init.name.slice(Math.max(init.name.lastIndexOf("/"), init.name.lastIndexOf("\\")) + 1);
    this.name = name.replace(/\p{Cc}/gu, "").replace(/^\.{0,2}$/, "file");
    this.type = init.type || "application/octet-stream";
    this.size = "path" in init ? init.size : init.bytes.byteLength;
    this.#source = "path" in init ? init.path : init.bytes;
  }

  /** The temporary file, if the content is on disk. */
  get path(): string | undefined {
    return typeof this.#source === "string" ? this.#source : undefined;
  }

  /** The whole content, in memory. */
  async bytes(): Promise<Uint8Array> {
    return typeof this.#source === "string" ? readFile(this.#source).catch(this.#explain) : this.#source;
  }

  /** The content as text, by its byte-order mark, else `charset`, else its type's charset, else UTF-8. */
  async text(charset?: string): Promise<string> {
    return decodeText(await this.bytes(), charset ?? charsetOf(this.type), `The file ${describe(this.name)}`);
  }

  /** The content as a stream, for a file too large to hold. */
  stream(): Readable {
    return typeof this.#source === "string" ? createReadStream(this.#source) : Readable.from([this.#source]);
  }

  /** Copies the content to a file, making its folder if need be. */
  async saveTo(path: string | URL): Promise<void> {
    const target = path instanceof URL ? fileURLToPath(path) : path;
    await mkdir(dirname(target), { recursive: true });
    if (typeof this.#source === "string") await copyFile(this.#source, target).catch(this.#explain);
    else await writeFile(target, this.#source);
  }

  readonly #explain = (cause: NodeJS.ErrnoException): never => {
    if (cause.code !== "ENOENT") throw cause;
    throw new ToolipsError(
      "UPLOAD_GONE",
      `The upload ${describe(this.name)} was removed when its request ended. Await upload.saveTo(path) before then to keep it.`,
      { cause },
    );
  };
}
