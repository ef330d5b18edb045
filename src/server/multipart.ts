import { randomUUID } from "node:crypto";
import { createWriteStream } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { describe } from "../components/error.ts";
import { tooLarge } from "./byte-limit.ts";
import { HttpError } from "./http-error.ts";
import { onDemand } from "./on-demand.ts";
import type { ServerLimits } from "./options.ts";
import { Upload } from "./upload.ts";

export type FormEntry = readonly [name: string, value: string | Upload];

const busboy = onDemand<typeof import("@fastify/busboy")>("@fastify/busboy");

/** Streams `source` to a temporary file that only this user can read. A failure leaves no file. */
export async function spoolUpload(source: Readable, file: { name: string; type?: string }): Promise<Upload> {
  const path = join(tmpdir(), `toolips-upload-${randomUUID()}`);
  const target = createWriteStream(path, { flags: "wx", mode: 0o600 });
  const closed = new Promise<void>((resolve) => target.once("close", resolve));
  // On Node 24, `pipeline` reports a failed write only once a waiting source has given more.
  const failed = new Promise<never>((_, reject) => target.once("error", reject));
  try {
    await Promise.race([pipeline(source, target), failed]);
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
  limits: Pick<ServerLimits, "body" | "upload" | "files">,
): Promise<FormEntry[]> {
  const entries: (FormEntry | Promise<FormEntry | undefined>)[] = [];
  const files: Readable[] = [];
  try {
    await new Promise<void>((resolve, reject) => {
      source.on("error", reject);
      const parser = createParser(contentType, limits);
      let textSize = 0;
      parser.on("field", (name = "", value, _, truncated) => {
        textSize += Buffer.byteLength(name) + Buffer.byteLength(value) + 2;
        if (truncated || textSize > limits.body) {
          reject(tooLarge({ bytes: limits.body, name: "body" }, "The text of the form"));
        } else entries.push([unescapeName(name), value]);
      });
      parser.on("file", (field = "", file, name = "", _, type) => {
        files.push(file);
        file.on("error", (cause) => reject(malformed(cause)));
        file.on("limit", () =>
          reject(tooLarge({ bytes: limits.upload, name: "upload" }, `The file ${describe(name)}`)),
        );
        // Browsers send a file input with nothing chosen as an empty file with no name.
        const entry = spoolUpload(file, { name: unescapeName(name), type }).then(
          async (upload): Promise<FormEntry | undefined> =>
            name || upload.size > 0 ? [unescapeName(field), upload] : void (await removeUploads([upload])),
        );
        entry.catch(reject);
        entries.push(entry);
      });
      parser.on("filesLimit", () => {
        const message = `The form has more than ${limits.files} files (limits.files).`;
        reject(new HttpError(413, message, { code: "TOO_LARGE" }));
      });
      parser.on("error", (cause) => reject(malformed(cause)));
      parser.on("finish", resolve);
      source.pipe(parser);
    });
    source.unpipe().resume();
    return (await Promise.all(entries)).filter((entry) => entry !== undefined);
  } catch (error) {
    source.unpipe().destroy();
    for (const file of files) file.destroy(error as Error);
    const settled = await Promise.allSettled(entries);
    await removeUploads(settled.map((entry) => entry.status === "fulfilled" && entry.value?.[1]));
    throw error;
  }
}

function createParser(contentType: string, limits: Pick<ServerLimits, "body" | "upload" | "files">) {
  try {
    return new (busboy().Busboy)({
      headers: { "content-type": contentType },
      limits: { fieldSize: limits.body, fileSize: limits.upload, files: limits.files },
    });
  } catch (cause) {
    throw malformed(cause);
  }
}

/** Browsers write these three characters of a name as escapes, and no others. */
function unescapeName(name: string): string {
  return name.replace(/%(?:22|0D|0A)/g, decodeURIComponent);
}

function malformed(cause: unknown): HttpError {
  const message = `The multipart body is malformed: ${(cause as Error).message}.`;
  return new HttpError(400, message, { code: "BAD_MULTIPART", cause });
}
