import { ServerResponse } from "node:http";
import { Socket } from "node:net";
import { onBunOrDeno } from "../../base/runtimes.ts";

/**
 * Does what `response.end(body)` does, once the headers are set. Node's `end` writes the body and then an empty text,
 * as a vector. One plain write takes a twentieth less CPU for hello world.
 */
export function endWith(response: ServerResponse, body: string | Uint8Array): void {
  const { socket } = response;
  // Middleware that has wrapped `end`, as for an ETag, expects the whole body there.
  const isPlain = !onBunOrDeno && socket instanceof Socket && response.end === ServerResponse.prototype.end;
  if (!isPlain || typeof body !== "string" || body === "") return void response.end(body);
  // Unless the socket is corked already, `write` corks it until the next tick.
  socket.cork();
  response.write(body);
  socket.uncork();
  response.end();
}
