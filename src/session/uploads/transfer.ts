import type { UploadOptions, UploadProgress } from "../../components/events/upload-options.ts";
import { removeUploads } from "../../server/request/multipart.ts";
import type { Server } from "../../server/server.ts";
import { UPLOAD_WINDOW, type UploadStatus } from "../protocol.ts";
import type { FileOffer } from "../socket/messages.ts";
import type { Outbox } from "../socket/outbox.ts";
import type { TaskQueue } from "../task-queue.ts";
import type { Failure } from "./rules.ts";
import { totalSize } from "./rules.ts";
import { type EventUpload, Spool } from "./spool.ts";

/** The least time between two calls of `onProgress`, in milliseconds. */
const PROGRESS_PAUSE = 100;

export const CANCELLED: Failure = { code: "UPLOAD_CANCELLED", message: "The upload was cancelled." };

/** What uploads need of their page. */
export interface UploadOwner {
  readonly host: { readonly server: Server | undefined; report(error: unknown): void };
  readonly queue: TaskQueue;
  readonly outbox: Outbox;
  readonly socket: { readonly connected: boolean };
  readonly events: { readonly received: number };
}

/** One event's files, from the offer until a callback takes them. */
export class Transfer {
  /** The number of the event that offered them. */
  readonly id: number;
  readonly offered: readonly FileOffer[];
  failure: Failure | undefined;
  readonly #page: UploadOwner;
  readonly #options: UploadOptions;
  readonly #total: number;
  readonly #spool = new Spool();
  #files: EventUpload[] | undefined;
  #stall: NodeJS.Timeout | undefined;
  #progressAt = 0;
  #progressWaits = false;

  constructor(page: UploadOwner, id: number, offered: readonly FileOffer[], options: UploadOptions) {
    this.id = id;
    this.offered = offered;
    this.#page = page;
    this.#options = options;
    this.#total = totalSize(offered);
  }

  get complete(): boolean {
    return this.#files !== undefined;
  }

  /** Begins to take bytes. `stall` is the longest silence while the page has a socket. */
  start(stall: number): void {
    const message = `The upload stalled for ${stall} ms (limits.stall).`;
    this.#stall = setTimeout(() => {
      if (this.#page.socket.connected) this.fail({ code: "UPLOAD_STALLED", message });
      else this.#stall?.refresh();
    }, stall).unref();
    this.#advance();
    this.#spool
      .write(this.offered, () => this.#advance())
      .then(
        (files) => this.#finish(files),
        (error) => {
          if (!this.failure) this.#page.host.report(error);
          this.fail({ code: "UPLOAD_FAILED", message: "The server could not store the upload." });
        },
      );
  }

  /** Takes the bytes from `offset` on. After a reconnection, some may have come before. */
  push(offset: number, bytes: Buffer): void {
    const { arrived, written } = this.#spool;
    const end = offset + bytes.length;
    if (this.failure || !Number.isInteger(offset) || offset > arrived || end <= arrived) return;
    if (end > this.#total || end - written > UPLOAD_WINDOW) {
      this.fail({ code: "UPLOAD_FAILED", message: "More bytes came than the server had allowed." });
      return;
    }
    this.#stall?.refresh();
    // A view would keep alive all of the buffer that the socket read into.
    this.#spool.push(Buffer.from(bytes.subarray(arrived - offset)));
  }

  /** Tells a browser that has asked how far the files have got. */
  resume(): void {
    this.#stall?.refresh();
    this.#tell();
  }

  /** Stops, removes the files, and tells the browser and the app. */
  fail(failure: Failure): void {
    if (this.failure) return;
    this.failure = failure;
    this.#stopClock();
    this.#spool.stop();
    discard(this.#page, this.take());
    this.#tell();
    const { onFailure } = this.#options;
    if (onFailure) this.#page.queue.add({ type: "upload", callback: (cm) => onFailure(cm, failure) });
  }

  /** Hands over the files. The caller removes them. */
  take(): EventUpload[] {
    return this.#files?.splice(0) ?? [];
  }

  #stopClock(): void {
    clearTimeout(this.#stall);
    this.#stall = undefined;
  }

  #finish(files: EventUpload[]): void {
    if (this.failure) {
      discard(this.#page, files);
      return;
    }
    this.#stopClock();
    this.#files = files;
    this.#advance();
  }

  #tell(): void {
    const { id, failure } = this;
    const running = this.complete ? "complete" : "receiving";
    const state = failure ? (failure === CANCELLED ? "cancelled" : "failed") : running;
    const shown = failure && this.#options.onFailure !== undefined;
    const status: UploadStatus = { id, state, received: this.#spool.written, ...failure, shown };
    this.#page.outbox.say(["upload", status]);
  }

  #advance(): void {
    if (this.failure) return;
    this.#tell();
    const { onProgress } = this.#options;
    const isEarly = !this.complete && Date.now() - this.#progressAt < PROGRESS_PAUSE;
    if (!onProgress || this.#progressWaits || isEarly) return;
    this.#progressWaits = true;
    this.#page.queue.add({
      type: "upload",
      callback: (cm) => {
        this.#progressWaits = false;
        this.#progressAt = Date.now();
        return this.failure ? undefined : onProgress(cm, this.#progress());
      },
    });
  }

  #progress(): UploadProgress {
    const [loaded, total] = [this.#spool.written, this.#total];
    const percent = total === 0 ? 100 : Math.floor((loaded / total) * 100);
    return { names: this.offered.map(({ name }) => name), loaded, total, percent };
  }
}

/** Removes temporary files in the background. */
export function discard(page: UploadOwner, files: readonly EventUpload[]): void {
  removeUploads(files).catch((error) => page.host.report(error));
}
