import { channel } from "node:diagnostics_channel";
import { open } from "node:fs/promises";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, ToolipsError } from "../../base/error.ts";
import { onFirstUse } from "../../base/first-use.ts";
import { discard, sendAnswer, sendStream } from "./answer.ts";
import { alreadyAnswered } from "./content-writer.ts";
import { fail } from "./failure.ts";
import { HttpError } from "./http-error.ts";
import { bytesType } from "./media-types.ts";
import type { Reply } from "./reply.ts";

/**
 * How `c.download` labels its file.
 *
 * @example
 * c.download(Buffer.from("a,b"), { name: "table.csv", type: "text/csv" });
 */
export interface DownloadOptions {
  /** The name to save under. Default: the source's own. */
  readonly name?: string;
  /** Default: the media type of the name's extension. */
  readonly type?: string;
}

const contentDisposition = onFirstUse<typeof import("content-disposition")>("content-disposition");
const mimeTypes = onFirstUse<typeof import("mime-types")>("mime-types");
/** Tells `toolips dev` of each file that was not there, since its path may have been meant as content. */
const missed = channel("toolips:missed-download");
const missing = ["ENOENT", "ENOTDIR", "EISDIR", "ENAMETOOLONG", "ERR_INVALID_ARG_VALUE"];

/** Never rejects, since a handler need not await it: a failure becomes the answer. */
export async function sendDownload(
  reply: Reply,
  source: string | object,
  options: DownloadOptions,
): Promise<void> {
  try {
    if (reply.answered) throw alreadyAnswered();
    const path = source instanceof URL ? fileURLToPath(source) : source;
    const name =
      options.name ?? (typeof path === "string" ? basename(path) : (path as { name?: unknown }).name);
    if (typeof name !== "string") {
      throw new ToolipsError(
        "BAD_DOWNLOAD",
        `c.download got ${describe(source)} and no name to save it under. Pass one: c.download(content, "report.csv").`,
      );
    }
    const saveAs = Buffer.from(name.replace(/[/\\\p{Cc}]/gu, "_") || "download").toString();
    const fallback = saveAs.replace(/[^\x20-\x7e]/g, "_");
    reply.setHeaders({
      "content-disposition": contentDisposition()(saveAs, { fallback }),
      "content-type":
        options.type ?? (mimeTypes().contentType(mimeTypes().lookup(saveAs) || "") || bytesType),
      "x-content-type-options": "nosniff",
    });
    if (typeof path === "string") await sendFile(reply, path);
    else sendAnswer(reply, path);
  } catch (error) {
    discard(source);
    fail(reply.c, error);
  }
}

async function sendFile(reply: Reply, path: string): Promise<void> {
  reply.answered = true;
  const file = await open(path).catch((cause: NodeJS.ErrnoException) => {
    if (!missing.includes(cause.code ?? "")) throw cause;
    missed.publish([reply.c, path]);
    throw new HttpError(404, undefined, { cause });
  });
  try {
    const stats = await file.stat();
    if (!stats.isFile()) throw new HttpError(404);
    reply.setHeaders({ "content-length": stats.size, "last-modified": stats.mtime.toUTCString() });
    // A file that grows meanwhile must not overrun the length that was promised.
    sendStream(reply, file.createReadStream({ end: Math.max(0, stats.size - 1) }));
  } catch (error) {
    await file.close();
    throw error;
  }
  // Waiting lets the caller delete the file afterwards.
  await new Promise<void>((resolve) => reply.onClose(resolve));
}
