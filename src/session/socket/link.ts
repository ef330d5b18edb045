/** What a page needs of its socket. A WebSocket is one, and so is a PolledLink, which runs on plain requests. */
export interface Link {
  readonly readyState: number;
  readonly OPEN: number;
  readonly bufferedAmount: number;
  /** The bytes that have come from the browser, where the link counts them itself. */
  readonly bytesRead?: number;
  send(text: string): void;
  terminate(): void;
  close(code: number, reason: string): void;
  on(event: "message", listener: (data: Buffer, isBinary: boolean) => void): unknown;
  on(event: "close", listener: (code: number) => void): unknown;
  off(event: "message", listener: (data: Buffer) => void): unknown;
  off(event: "close", listener: () => void): unknown;
}
