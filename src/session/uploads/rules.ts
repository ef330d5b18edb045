// Which files a callback takes.

import { describe } from "../../base/error.ts";
import type { ErrorCode } from "../../base/error-codes.ts";
import type { UploadFailure, UploadOptions } from "../../components/events/upload-options.ts";
import type { ServerLimits } from "../../server/limits.ts";
import type { FileOffer } from "../socket/messages.ts";

/** An UploadFailure as toolips makes it. */
export interface Failure extends UploadFailure {
  readonly code: ErrorCode;
}

const UNITS = ["KiB", "MiB", "GiB", "TiB"];

/** A size for a person. It is rounded down, so that a file of the size named is always within the limit. */
function sizeText(bytes: number): string {
  const power = Math.min(UNITS.length, Math.floor(Math.log2(bytes) / 10));
  if (power < 1) return `${bytes} bytes`;
  return `${Math.floor((bytes / 1024 ** power) * 10) / 10} ${UNITS[power - 1]}`;
}

function isAccepted({ name, type }: FileOffer, pattern: string): boolean {
  if (pattern.startsWith(".")) return name.toLowerCase().endsWith(pattern);
  const claimed = type.toLowerCase().replace(/;.*/s, "").trimEnd();
  if (pattern.endsWith("/*")) return pattern === "*/*" || claimed.startsWith(pattern.slice(0, -1));
  return claimed === pattern;
}

export function totalSize(files: readonly FileOffer[]): number {
  return files.reduce((sum, { size }) => sum + size, 0);
}

/** Why these files are refused, if they are. `accept` is the element's own attribute. */
export function refusalOf(
  files: readonly FileOffer[],
  options: UploadOptions,
  limits: ServerLimits,
  accept = "",
): Failure | undefined {
  const { maxSize = limits.upload, maxFiles = limits.files } = options;
  if (files.length > maxFiles) {
    const limit = options.maxFiles === undefined ? "limits.files" : "upload.maxFiles";
    const message = `${files.length} files were chosen, but the most is ${maxFiles} (${limit}).`;
    return { code: "TOO_MANY_FILES", message };
  }
  const patterns = (options.accept ?? accept).toLowerCase().match(/[^\s,]*[./][^\s,]+/g);
  for (const file of files) {
    const { name, size } = file;
    if (patterns && !patterns.some((pattern) => isAccepted(file, pattern))) {
      const limit = options.accept === undefined ? "accept" : "upload.accept";
      const message = `${describe(name)} is not of an accepted type: ${patterns.join(", ")} (${limit}).`;
      return { code: "UPLOAD_TYPE", message };
    }
    if (size > maxSize) {
      const limit = options.maxSize === undefined ? "limits.upload" : "upload.maxSize";
      const message = `${describe(name)} is over the limit of ${sizeText(maxSize)} (${limit}).`;
      return { code: "UPLOAD_TOO_LARGE", message };
    }
  }
  // Raising the limit of one file should not run into the default for all of them.
  const most = Math.max(limits.multipart, options.maxSize ?? 0);
  if (totalSize(files) <= most) return undefined;
  const message = `Together the files are over the limit of ${sizeText(most)} (limits.multipart).`;
  return { code: "UPLOAD_TOO_LARGE", message };
}
