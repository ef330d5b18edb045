import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createWriteStream } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { BusboyInstance } from "@fastify/busboy";
import { describe } from "../../base/error.ts";
import { onFirstUse } from "../../base/first-use.ts";
import { onWorkerd } from "../../base/runtimes.ts";
import type { ServerLimits } from "../limits.ts";
import { HttpError } from "../response/http-error.ts";
import { tooLarge } from "./byte-limit.ts";
import { pacedParts } from "./paced-parts.ts";
import { Upload } from "./upload.ts";

export type FormEntry = readonly [name: string, value: string | Upload];

type FormLimits = Pick<ServerLimits, "body" | "upload" | "files">;

/** What a field counts for beside its name and value: the `=` and `&` of a URL-encoded form. */
const LEAST_FIELD = 2;
/** What a file input with nothing chosen counts for beside its name. It is far more work than a field. */
const EMPTY_FILE = 16;

const busboy = onFirstUse<typeof import("@fastify/busboy")>("@fastify/busboy");

/** Streams `source` to a temporary file that only this user can read. A failure leaves no file. */
export async function spoolUpload(source: Readable, file: { name: string; type?: string }): Promise<Upload> {
  const path = join(tmpdir(), `toolips-upload-${randomUUID()}`);
  const target = createWriteStream(path, { flags: "wx", mode: 0o600 });
  const closed = new Promise<void>((resolve) => target.once("close", resolve));
  // On Node 24, `pipeline` reports a failed write only once a waiting source has given more.
  const failed = new Promise<never>((_, reject) => target.once("error", reject));
  // workerd never finishes writing a chunk that begins inside a larger buffer.
  const chunks = onWorkerd ? source.map((chunk: Buffer) => new Uint8Array(chunk)) : source;
  try {
    await Promise.race([pipeline(chunks, target), failed]);
    return new Upload({ ...file, path, size: target.bytesWritten });
  } catch (error) {
    await closed;
    await rm(path, { force: true });
    throw error;
  }
}

/** Removes the temporary files among `values`. */
export async function removeUploads(values: Iterable<unknown>): Promise<void> {
  for (const value of values)
    if (value instanceof Upload && value.path) await rm(value.path, { force: true });
}

/** Reads a multipart form in order, with its files on disk. The caller removes them; a failure leaves none. */
export async function readMultipart(
  source: Readable,
  contentType: string,
  limits: FormLimits,
): Promise<FormEntry[]> {
  /** In the form's order. A file's place is empty until it is on disk. */
  const entries: (FormEntry | undefined)[] = [];
  /** Only the files that are still arriving, since each holds kilobytes. */
  const arriving = new Map<Readable, Promise<void>>();
  const tooMuchText = (): HttpError => tooLarge({ bytes: limits.body, name: "body" }, "The text of the form");
  let textSize = 0;
  let parser: Writable | undefined;
  const paced = pacedParts();
  try {
    await new Promise<void>((resolve, reject) => {
      source.on("error", reject);
      let fileCount = 0;
      const hasRoomFor = (text: string, more: number): boolean => {
        textSize += Buffer.byteLength(text) + more;
        if (textSize > limits.body) reject(tooMuchText());
        return textSize <= limits.body;
      };
      const readFile = async (
        field: string,
        file: Readable,
        name: string,
        type: string,
      ): Promise<FormEntry | undefined> => {
        // Browsers send a file input with nothing chosen as an empty file with no name.
        if (name === "" && (await isEmpty(file))) return void hasRoomFor(field, EMPTY_FILE);
        if (++fileCount > limits.files) {
          const message = `The form has more than ${limits.files} files (limits.files).`;
          throw new HttpError(413, message, { code: "TOO_LARGE" });
        }
        return [unescapeName(field), await spoolUpload(file, { name: unescapeName(name), type })];
      };
      parser = createParser(contentType, limits)
        .on("field", (name = "", value, _, truncated) => {
          if (truncated) reject(tooMuchText());
          else if (hasRoomFor(name, Buffer.byteLength(value) + LEAST_FIELD))
            entries.push([unescapeName(name), value]);
        })
        .on("file", (field = "", file, name = "", _, type) => {
          file.on("error", (cause) => reject(malformed(cause)));
          file.on("limit", () =>
            reject(tooLarge({ bytes: limits.upload, name: "upload" }, `The file ${describe(name)}`)),
          );
          const place = entries.push(undefined) - 1;
          const arrival = readFile(field, file, name, type).then((entry) => {
            entries[place] = entry;
            arriving.delete(file);
          });
          arrival.catch(reject);
          arriving.set(file, arrival);
        })
        .on("partsLimit", () => reject(tooMuchText()))
        .on("error", (cause) => reject(malformed(cause)))
        .on("finish", resolve);
      source.pipe(paced).pipe(parser);
    });
    source.unpipe().resume();
    await Promise.all(arriving.values());
    if (textSize > limits.body) throw tooMuchText();
    return entries.filter((entry) => entry !== undefined);
  } catch (error) {
    source.unpipe().destroy();
    paced.unpipe().destroy();
    // The parser may hold bytes that it has yet to read, and must begin no file from them.
    parser?.removeAllListeners("file");
    for (const file of arriving.keys()) file.destroy(error as Error);
    await Promise.allSettled(arriving.values());
    await removeUploads(entries.map((entry) => entry?.[1]));
    throw error;
  }
}

/** Waits for a stream's first byte, which it leaves there, or for its end. */
async function isEmpty(file: Readable): Promise<boolean> {
  await once(file, "readable");
  if (file.readableLength > 0) return false;
  file.read();
  return true;
}

function createParser(contentType: string, limits: FormLimits): BusboyInstance {
  // busboy skips a part that is neither field nor file, so only this bounds the number of those.
  const parts = limits.files + Math.floor(limits.body / LEAST_FIELD) + 1;
  const { Busboy } = busboy();
  try {
    return new Busboy({
      headers: { "content-type": contentType },
      limits: { fieldSize: limits.body, fileSize: limits.upload, parts },
    });
  } catch (cause) {
    throw malformed(cause);
  }
}

/** Browsers write these three characters of a name as escapes, and no others. */
function unescapeName(name: string): string {
  return name.replace(/%(?:22|0D|0A)/g, decodeURIComponent);
}

function malformed(cause: unknown): unknown {
  // A file that cannot be stored is no fault of the sender's, and the system's error names a path.
  if ((cause as NodeJS.ErrnoException).syscall) return cause;
  const message = `The multipart body is malformed: ${(cause as Error).message}.`;
  return new HttpError(400, message, { code: "BAD_MULTIPART", cause });
}
