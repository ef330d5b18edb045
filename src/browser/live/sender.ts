// Sends one event's files over the page's socket, no faster than the server writes them.
import type { ErrorCode } from "../../base/error-codes.ts";
import { CHUNK_HEADER, UPLOAD_SLOT, UPLOAD_WINDOW, type UploadStatus } from "../../session/protocol.ts";
import { clock } from "./input/drafts.ts";
import type { ChosenFile } from "./input/forms.ts";
import type { LivePage } from "./live-page.ts";
import { addressOf } from "./patching/identity.ts";
import { isAttached, shadowOf } from "./patching/shadow.ts";

const LEAST_WINDOW = 65_536;
/** Other events queue behind the bytes in flight, so those are kept to what arrives in this many milliseconds. */
const FLIGHT_TIME = 500;
/** How often an upload begins again because its page has moved to another process. */
const MOST_OFFERS = 5;

export class Sender {
  /** The number of the event that offered the files. */
  id = 0;
  /** The bytes that the server has written. */
  received = 0;
  /** The next byte to send. It is unknown until the server has spoken on this socket. */
  private sent: number | undefined;
  private readonly content: Blob;
  private recent: (readonly [time: number, received: number])[] = [];
  private offers = 0;
  private reading = false;
  private over = false;

  constructor(
    private readonly page: LivePage,
    private readonly element: Element,
    private readonly slot: string,
    private readonly files: readonly ChosenFile[],
    private readonly tell: (status: UploadStatus) => void,
  ) {
    this.content = new Blob(files.map(([, file]) => file));
    page.onUpload = (status) => this.hear(status);
  }

  /** Tells the server what is to come, so that it can refuse before a byte is sent. */
  offer(): void {
    const shadow = shadowOf(this.element);
    if (!shadow || !isAttached(shadow)) {
      this.end({ state: "cancelled" });
      return;
    }
    const files = this.files.map(([field, { name, type, size }]) => [field, name, type, size] as const);
    const last = clock.event;
    const [address, saw] = addressOf(shadow);
    this.page.send(UPLOAD_SLOT, address, { type: this.slot, files, saw });
    this.id = clock.event;
    this.received = 0;
    this.offers++;
    if (this.id > last) this.resume();
    else this.fail("UPLOAD_REFUSED", "The list of files could not be sent (limits.message, limits.events).");
  }

  /** Asks the server how far it has got. */
  resume(): void {
    this.sent = undefined;
    this.recent = [];
    this.page.channel.send(`["upload",${this.id}]`);
  }

  cancel(): void {
    if (!this.over) this.page.send(UPLOAD_SLOT, [0], { upload: this.id });
    this.over = true;
  }

  private end(status: Omit<UploadStatus, "id" | "received">): void {
    this.over = true;
    this.tell({ id: this.id, received: this.received, ...status });
  }

  private fail(code: ErrorCode, message: string): void {
    this.end({ state: "failed", code, message });
  }

  private hear(status: UploadStatus): void {
    if (this.over || status.id !== this.id) return;
    this.received = status.received;
    if (status.state === "receiving") {
      this.sent ??= status.received;
      this.recent.push([Date.now(), status.received]);
      this.tell(status);
      void this.pump();
    } else if (status.state !== "lost") this.end(status);
    else if (this.offers < MOST_OFFERS) this.offer();
    else this.fail("UPLOAD_LOST", "The server lost the upload. Try again.");
  }

  /** How many bytes may be in flight. */
  private window(): number {
    const since = Date.now() - FLIGHT_TIME;
    this.recent = this.recent.filter(([time]) => time >= since);
    const arrived = this.received - (this.recent[0]?.[1] ?? this.received);
    return Math.min(UPLOAD_WINDOW, LEAST_WINDOW + arrived);
  }

  private async pump(): Promise<void> {
    if (this.reading) return;
    this.reading = true;
    const { page, content } = this;
    try {
      while (!this.over && page.channel.live && this.sent !== undefined && this.sent < content.size) {
        const { id, sent } = this;
        const window = this.window();
        const size = Math.floor(Math.min(window / 4, page.boot.message - CHUNK_HEADER));
        if (sent + size - this.received > window) break;
        const bytes = new Uint8Array(await content.slice(sent, sent + size).arrayBuffer());
        const chunk = new ArrayBuffer(CHUNK_HEADER + bytes.length);
        const header = new DataView(chunk);
        header.setFloat64(0, id);
        header.setFloat64(8, sent);
        new Uint8Array(chunk).set(bytes, CHUNK_HEADER);
        // The socket may have been replaced while the file was read.
        if (this.over || id !== this.id || sent !== this.sent) continue;
        page.channel.send(chunk);
        this.sent += size;
      }
    } catch {
      if (this.over) return;
      this.cancel();
      this.fail("UPLOAD_UNREADABLE", "A file could not be read. It may be a folder, or have changed.");
    } finally {
      this.reading = false;
    }
  }
}
