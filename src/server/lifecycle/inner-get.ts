// A GET from within the process, for an export. `dispatch` would do, but its two HTTP parsers, its Request and its
// web streams cost more than rendering a page does. The app still gets Node's own request and response.
import { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { ignore } from "../../base/promises.ts";
import { type DispatchOptions, MemorySocket } from "./dispatch.ts";

/** As much of a `Response` as an export reads. */
export interface InnerAnswer {
  readonly status: number;
  readonly statusText: string;
  readonly headers: { get(name: string): string | null };
  readonly body: AsyncIterable<Uint8Array> | null;
}

export interface InnerGet {
  readonly answer: Promise<InnerAnswer>;
  /** Acts as a client that goes away. Call it in any case, once the answer has been read. */
  close(): void;
}

/** The writer waits once this many bytes are unread. */
const MOST_UNREAD = 256 * 1024;

/** With no framing, all that follows the headers is the body. */
class UnframedResponse extends ServerResponse {}
Object.defineProperty(UnframedResponse.prototype, "chunkedEncoding", { get: () => false, set: ignore });

function readHead(head: string): Omit<InnerAnswer, "body"> {
  const [first = "", ...lines] = head.split("\r\n");
  const get = (name: string): string | null => {
    const found = lines.filter((line) => line.slice(0, name.length + 1).toLowerCase() === `${name}:`);
    return found.length > 0 ? found.map((line) => line.slice(name.length + 1).trim()).join(", ") : null;
  };
  return { status: Number(first.slice(9, 12)), statusText: first.slice(13), headers: { get } };
}

/** Keeps what is written to it, as an answer. */
class AnswerSocket extends MemorySocket {
  isWhole = false;
  readonly #chunks: Buffer[] = [];
  #unread = 0;
  #give: ((answer: InnerAnswer) => void) | undefined;
  #wakeReader = ignore;
  #wakeWriter = ignore;

  constructor(give: (answer: InnerAnswer) => void) {
    super();
    this.#give = give;
  }

  override _write(chunk: Buffer, _: string, done: () => void): void {
    let rest = chunk;
    // Node writes a head in one piece. One with a status below 200 is not the answer yet.
    if (this.#give) {
      const end = chunk.indexOf("\r\n\r\n");
      const head = readHead(chunk.toString("latin1", 0, end));
      rest = chunk.subarray(end + 4);
      if (end < 0 || head.status < 200) {
        done();
        return;
      }
      this.#give({ ...head, body: this.#body() });
      this.#give = undefined;
    }
    // A copy, since the writer may fill its buffer again.
    if (rest.length > 0) this.#chunks.push(Buffer.from(rest));
    this.#unread += rest.length;
    if (this.#unread < MOST_UNREAD) done();
    else this.#wakeWriter = done;
    this.#wakeReader();
  }

  override _final(done: () => void): void {
    done();
    this.destroy();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#wakeReader();
    done(error);
  }

  async *#body(): AsyncGenerator<Buffer> {
    for (;;) {
      const chunk = this.#chunks.shift();
      if (chunk) yield chunk;
      else if (this.destroyed) {
        if (this.isWhole) return;
        throw brokenOff();
      } else {
        const wakeWriter = this.#wakeWriter;
        this.#wakeWriter = ignore;
        this.#unread = 0;
        await new Promise<void>((resolve) => {
          this.#wakeReader = resolve;
          wakeWriter();
        });
      }
    }
  }
}

function brokenOff(): Error {
  return new Error("its answer was broken off");
}

export function innerGet(
  handle: (request: IncomingMessage, response: ServerResponse) => void,
  url: URL,
  locals: DispatchOptions["locals"],
): InnerGet {
  let close = ignore;
  const answer = new Promise<InnerAnswer>((resolve, reject) => {
    const socket = Object.assign(new AnswerSocket(resolve), { locals, encrypted: url.protocol === "https:" });
    const request = Object.assign(new IncomingMessage(socket as unknown as Socket), {
      method: "GET",
      url: url.pathname + url.search,
      httpVersion: "1.1",
      httpVersionMajor: 1,
      httpVersionMinor: 1,
      headers: { host: url.host, connection: "close" },
      headersDistinct: { host: [url.host], connection: ["close"] },
      rawHeaders: ["host", url.host, "connection", "close"],
      complete: true,
    });
    request.push(null);
    const response = new UnframedResponse(request);
    response.assignSocket(socket as unknown as Socket);
    close = () => void socket.destroy();
    response.on("finish", () => {
      socket.isWhole = true;
      process.nextTick(close);
    });
    // Node's server would pass this on.
    socket.on("drain", () => response.writableEnded || response.emit("drain")).on("error", ignore);
    socket.on("close", () => socket.isWhole || reject(brokenOff()));
    handle(request, response);
  });
  return { answer, close };
}
