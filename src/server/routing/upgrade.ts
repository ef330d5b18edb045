import { type IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import type { Duplex } from "node:stream";
import { guarded } from "../../base/promises.ts";
import { Connection } from "../connection.ts";
import { rewriteRequest, withoutHeaders } from "../request/request-head.ts";
import { fail } from "../response/failure.ts";
import type { Server } from "../server.ts";
import { chooseByKind } from "./kinds.ts";
import { matchRoute, runPipeline } from "./pipeline.ts";

/** Offers an upgrade request to the extensions, then to its route. Resolves to whether one took it. */
export async function offerUpgrade(
  server: Server,
  request: IncomingMessage,
  socket: Duplex,
  head: Buffer,
): Promise<boolean> {
  const response = new ServerResponse(request);
  const c = new Connection(server, request, response);
  if (c.refusal || c.path === "*") return false;
  c.reply.upgraded = socket;

  // A refusal is an ordinary answer, so the response needs the socket.
  const attach = (): void => {
    response.shouldKeepAlive = false;
    response.assignSocket(socket as Socket);
    response.once("finish", () => socket.end(() => socket.destroy()));
  };
  const { bytesWritten } = socket as Socket;
  const refuse = (error: unknown): void => {
    if ((socket as Socket).bytesWritten === bytesWritten) {
      attach();
      fail(c, error);
    } else {
      server.report(error, c);
      socket.destroy();
    }
  };

  try {
    for (const extension of server.extensions.hooks.onUpgrade) {
      if (await extension.onUpgrade?.(c, socket, head)) return true;
    }
    // Any other offer, such as curl's of HTTP/2, is meant for the route's handler.
    if (request.headers.upgrade?.toLowerCase() !== "websocket") return false;
    const route = matchRoute(c);
    const upgrade = route && chooseByKind(c, route)?.upgrade;
    if (!upgrade) return false;
    attach();
    runPipeline(c, undefined, () => {
      response.detachSocket(socket as Socket);
      c.reply.answered = true;
      guarded(() => upgrade(c, socket, head), refuse);
    });
  } catch (error) {
    refuse(error);
  }
  return true;
}

/**
 * Puts a request back on its socket without the wish to upgrade, to be parsed as an ordinary one.
 * Clients that offer HTTP/2 this way expect their request, body and all, to be answered regardless.
 */
export function withoutUpgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
  const headers = withoutHeaders(request.rawHeaders, /^(?:upgrade|connection)$/i);
  socket.unshift(rewriteRequest(request, ["Connection", "close", ...headers], head));
}
