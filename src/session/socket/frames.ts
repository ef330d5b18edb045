// ws writes a frame's header and its payload apart, which is a seventh of the work of a small event. So a
// small patch is framed here and written once. With no compression ws queues nothing, and the order holds.
import type { Duplex } from "node:stream";
import type { WebSocket } from "ws";

/** RFC 6455, section 5.2: the first byte of a whole text frame, and the mark of a length in two bytes. */
const [WHOLE_TEXT, TWO_BYTE_LENGTH] = [0x81, 126];
const SMALL = 4096;

const streams = new WeakMap<WebSocket, Duplex>();

/** Notes the stream that a socket runs on. */
export function runsOn(socket: WebSocket, stream: Duplex): void {
  streams.set(socket, stream);
}

/** Does what `socket.send(text)` does. */
export function sendText(socket: WebSocket, text: string): void {
  const { length } = text;
  const isSmallAscii = length <= SMALL && Buffer.byteLength(text) === length;
  const stream = isSmallAscii && socket.readyState === socket.OPEN ? streams.get(socket) : undefined;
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
