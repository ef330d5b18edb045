import { Readable } from "node:stream";
import { removeUploads, spoolUpload } from "../../server/request/multipart.ts";
import type { Upload } from "../../server/request/upload.ts";
import type { FileOffer } from "../socket/messages.ts";

/**
 * A file in `cm.event.files`.
 *
 * @example
 * const photo = cm.event.files.find(({ field }) => field === "photo");
 */
export type EventUpload = Upload & {
  /** The `name` attribute of the input that it was chosen in. It is empty for a drop. */
  readonly field: string;
};

/** Past this many waiting chunks they are joined, as each costs memory and a report whatever its size. */
const MOST_CHUNKS = 256;

/** Cuts a run of bytes into the files that were offered, and writes each to a temporary file. */
export class Spool {
  /** The bytes that have come, and those of them that have been passed on to the disk. */
  arrived = 0;
  written = 0;
  readonly #chunks: Buffer[] = [];
  #wake: (() => void) | undefined;
  #stopped = false;

  push(chunk: Buffer): void {
    this.arrived += chunk.length;
    this.#chunks.push(chunk);
    this.#wake?.();
  }

  /** Makes `write` fail. */
  stop(): void {
    this.#stopped = true;
    this.#chunks.length = 0;
    this.#wake?.();
  }

  /** Resolves when all the files are on disk. A failure leaves none. */
  async write(files: readonly FileOffer[], onProgress: () => void): Promise<EventUpload[]> {
    const uploads: EventUpload[] = [];
    try {
      for (const { field, name, type, size } of files) {
        const source = Readable.from(this.#take(size, onProgress), { objectMode: false });
        uploads.push(Object.assign(await spoolUpload(source, { name, type }), { field }));
        this.#check();
      }
      return uploads;
    } catch (error) {
      await removeUploads(uploads);
      throw error;
    }
  }

  #check(): void {
    if (this.#stopped) throw new Error("The upload was stopped.");
  }

  async *#take(size: number, onProgress: () => void): AsyncGenerator<Buffer> {
    for (let left = size; left > 0; ) {
      this.#check();
      const chunks = this.#chunks;
      const chunk = chunks.length > MOST_CHUNKS ? Buffer.concat(chunks.splice(0)) : chunks.shift();
      if (chunk === undefined) {
        await new Promise<void>((resolve) => {
          this.#wake = resolve;
        });
        continue;
      }
      if (chunk.length > left) this.#chunks.unshift(chunk.subarray(left));
      const part = chunk.subarray(0, left);
      left -= part.length;
      yield part;
      this.written += part.length;
      onProgress();
    }
  }
}
