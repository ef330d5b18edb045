import type { Duplex } from "node:stream";

/** What a page needs of its socket. A WebSocket is one, and so is a PolledLink, which runs on plain requests. */
export interface Link {
  readonly readyState: number;
  readonly OPEN: number;
  readonly bufferedAmount: number;
  /** The bytes that have come from the browser, where the link counts them itself. */
  readonly bytesRead?: number;
  /** What a WebSocket runs on. */
  stream?: Duplex;
  /** Who is told of its messages and its end. With that here, one listener serves all links. */
  reader?: LinkReader;
  send(text: string): void;
  terminate(): void;
  close(code: number, reason: string): void;
  on(event: "message", listener: (this: Link, data: Buffer, isBinary: boolean) => void): unknown;
  on(event: "close", listener: (this: Link, code: number) => void): unknown;
  off(event: "message", listener: (data: Buffer) => void): unknown;
  off(event: "close", listener: () => void): unknown;
}

export interface LinkReader {
  onMessage(link: Link, data: Buffer, isBinary: boolean): void;
  onClose(link: Link, code: number): void;
}

function tellOfMessage(this: Link, data: Buffer, isBinary: boolean): void {
  this.reader?.onMessage(this, data, isBinary);
}

function tellOfClose(this: Link, code: number): void {
  this.reader?.onClose(this, code);
}

/** Has a reader hear a link from now on. Closures in its place would cost each page 200 bytes. */
export function readWith(link: Link, reader: LinkReader): void {
  link.reader = reader;
  link.on("message", tellOfMessage);
  link.on("close", tellOfClose);
}
