// The framing of the language server protocol: a header with the length in bytes, and then JSON.
import type { Readable, Writable } from "node:stream";

export interface Message {
  id?: number | string | undefined;
  method?: string;
  params?: unknown;
  result?: unknown;
  error?: { code: number; message: string };
}

export function writeMessage(stream: Writable, message: Message): void {
  const text = JSON.stringify({ jsonrpc: "2.0", ...message });
  stream.write(`Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`);
}

/** Ends with the stream, and throws if that holds anything else. */
export async function* readMessages(stream: Readable): AsyncGenerator<Message> {
  let held = Buffer.alloc(0);
  for await (const chunk of stream) {
    held = Buffer.concat([held, chunk]);
    for (let gap = held.indexOf("\r\n\r\n"); gap >= 0; gap = held.indexOf("\r\n\r\n")) {
      const [, length] = /content-length: *(\d+)/i.exec(held.toString("latin1", 0, gap)) ?? [];
      if (length === undefined) throw new Error("it sent something that is no message");
      const end = gap + 4 + Number(length);
      if (held.length < end) break;
      yield JSON.parse(held.toString("utf8", gap + 4, end));
      held = held.subarray(end);
    }
  }
}
