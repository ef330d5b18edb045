import type { Socket } from "node:net";
import { ToolipsError } from "../../components/index.ts";
import { checkPayload, type Payload } from "./service.ts";

const NEWLINE = 10;

/**
 * One TCP connection. Iterate it for bytes as they come, or `lines()` for text. Both end when the client
 * stops sending or leaves, and when the service stops.
 *
 * @example
 * tcp(7000, async (client) => {
 *   for await (const chunk of client) await client.write(chunk);
 * });
 */
export class TcpClient implements AsyncIterable<Buffer> {
  readonly ip: string;
  readonly port: number;
  /** Node's socket, for what this class does not cover. */
  readonly socket: Socket;
  /** Aborts when the connection closes or the service stops. */
  readonly signal: AbortSignal;
  readonly #maxLine: number;

  /** @internal */
  constructor(socket: Socket, signal: AbortSignal, maxLine: number) {
    this.ip = socket.remoteAddress ?? "";
    this.port = socket.remotePort ?? 0;
    this.socket = socket;
    this.signal = signal;
    this.#maxLine = maxLine;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    for (let chunk = await this.#read(); chunk; chunk = await this.#read()) yield chunk;
  }

  /** The next line as UTF-8, without its LF or CRLF; `undefined` when there are no more. */
  async readLine(): Promise<string | undefined> {
    const parts: Buffer[] = [];
    let size = 0;
    for (let chunk = await this.#read(NEWLINE); chunk; chunk = await this.#read(NEWLINE)) {
      const end = chunk.indexOf(NEWLINE);
      size += end < 0 ? chunk.length : end;
      if (size > this.#maxLine) {
        throw new ToolipsError("LINE_TOO_LONG", `A line is longer than ${this.#maxLine} bytes (maxLine).`);
      }
      parts.push(end < 0 ? chunk : chunk.subarray(0, end));
      if (end >= 0) return decodeLine(parts);
    }
    // A last line needs no line end, but one that was cut off is not what the client meant.
    return size > 0 && this.socket.readableEnded ? decodeLine(parts) : undefined;
  }

  /** Each line, as `readLine` gives it. */
  async *lines(): AsyncGenerator<string> {
    for (let line = await this.readLine(); line !== undefined; line = await this.readLine()) yield line;
  }

  /** Sends text or bytes. Await it to keep pace with a slow reader. After the close it does nothing. */
  write(payload: Payload): Promise<void> {
    checkPayload(payload);
    if (!this.socket.writable) return new Promise((resolve) => setImmediate(resolve));
    return new Promise((resolve) => {
      if (this.socket.write(payload, () => resolve())) resolve();
    });
  }

  /** Closes the connection once all that was written has gone out. */
  close(): void {
    this.socket.destroySoon();
  }

  /** The next bytes, which end at the first `delimiter` if they have one. */
  async #read(delimiter?: number): Promise<Buffer | undefined> {
    const { socket, signal } = this;
    while (!signal.aborted) {
      const chunk: Buffer | null = socket.read();
      if (chunk) {
        const size = (delimiter !== undefined && chunk.indexOf(delimiter) + 1) || chunk.length;
        // The rest goes back at once: by the next tick, an emptied socket may have ended, and would refuse it.
        if (size < chunk.length) socket.unshift(chunk.subarray(size));
        return chunk.subarray(0, size);
      }
      if (socket.readableEnded) return undefined;
      await new Promise<void>((resolve) => {
        const wake = () => {
          socket.off("readable", wake).off("end", wake);
          signal.removeEventListener("abort", wake);
          resolve();
        };
        socket.on("readable", wake).on("end", wake);
        signal.addEventListener("abort", wake);
      });
    }
    return undefined;
  }
}

function decodeLine(parts: Buffer[]): string {
  return Buffer.concat(parts).toString().replace(/\r$/, "");
}
