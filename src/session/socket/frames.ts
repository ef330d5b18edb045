// ws writes a frame's header and its payload apart, which is a seventh of the work of a small event. So a
// small patch is framed here and written once. With no compression ws queues nothing, and the order holds.
import type { Socket } from "node:net";
import type { Duplex } from "node:stream";
import { PART } from "../protocol.ts";
import type { Link } from "./link.ts";

/** RFC 6455, section 5.2: the first byte of a whole text frame, and the mark of a length in two bytes. */
const [WHOLE_TEXT, TWO_BYTE_LENGTH] = [0x81, 126];
const SMALL = 4096;

/** Notes the stream that a socket runs on. */
export function runsOn(socket: Link, stream: Duplex): void {
  socket.stream = stream;
}

/** How many bytes have come on a socket, whether or not they make whole messages. */
export function bytesFrom(socket: Link): number {
  return socket.bytesRead ?? (socket.stream as Socket | undefined)?.bytesRead ?? 0;
}

/** Sends a message in pieces of about `size` characters, since a browser tells a page only of whole messages. */
export function sendInParts(socket: Link, text: string, size: number): void {
  const last = text.length - 1;
  for (let [start, end] = [0, 0]; start < last; start = end) {
    end = Math.min(start + size, last);
    // Half of a surrogate pair has no UTF-8.
    if ((text.codePointAt(end - 1) as number) > 0xffff) end++;
    sendText(socket, PART + text.slice(start, end));
  }
  // The last character is a bracket, so it cannot be taken for a part.
  sendText(socket, text.slice(last));
}

/** Does what `socket.send(text)` does. */
export function sendText(socket: Link, text: string): void {
  const { length } = text;
  const isSmallAscii = length <= SMALL && Buffer.byteLength(text) === length;
  const stream = isSmallAscii && socket.readyState === socket.OPEN ? socket.stream : undefined;
  if (stream === undefined) {
    socket.send(text);
    return;
  }
  const header =
    length < TWO_BYTE_LENGTH
      ? String.fromCharCode(WHOLE_TEXT, length)
      : String.fromCharCode(WHOLE_TEXT, TWO_BYTE_LENGTH, length >> 8, length & 255);
  stream.write(header + text, "latin1");
}
