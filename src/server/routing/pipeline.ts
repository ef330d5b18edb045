import { isThenable } from "../../base/promises.ts";
import { STAND_IN } from "../assets/terms.ts";
import type { Connection } from "../connection.ts";
import type { Extension } from "../extension.ts";
import { discard, sendAnswer } from "../response/answer.ts";
import { clientPath, partsPath, serveClientScript } from "../response/client-script.ts";
import { alreadyAnswered } from "../response/content-writer.ts";
import { fail } from "../response/failure.ts";
import { HttpError } from "../response/http-error.ts";
import { isUnanswered, startDeadline } from "./deadline.ts";
import { chooseByKind } from "./kinds.ts";
import { notFoundPattern } from "./pattern.ts";
import { isForUpstream, proxyFor } from "./proxied-host.ts";
import type { Route } from "./route.ts";

/** What to do once the `onRequest` hooks have let a request pass. It returns the answer. */
export type Step = (c: Connection, next?: () => void) => unknown;

/** Takes a request through the hooks and its route. No promise is made unless one of them returns one. */
export function runPipeline(c: Connection, next?: () => void, step: Step = routeRequest): void {
  try {
    if (c.refusal === "outside" && next) next();
    else if (c.refusal) throw c.refusal === "outside" ? new HttpError(404) : c.refusal;
    else settle(c, 0, runHooks(c, c.server.extensions.hooks.onRequest, 0, step, next));
  } catch (error) {
    abandon(c, error);
  }
}

/** Answers with one route, as the 404 route is run after an error. */
export function runRoute(c: Connection, route: Route): void {
  c.route = route;
  settle(c, c.reply.attempt, callRoute(c, route));
}

/** Asks the router, and notes its choice on `c`. */
export function matchRoute(c: Connection): Route | undefined {
  const match = c.server.router.match(c);
  if (match?.params) c.params = match.params;
  c.route = match?.route;
  return c.route;
}

function runHooks(
  c: Connection,
  hooks: readonly Extension[],
  from: number,
  step: Step,
  next?: () => void,
): unknown {
  for (let at = from; at < hooks.length; at++) {
    const result = hooks[at]?.onRequest?.(c);
    if (isThenable(result)) {
      return result.then((value) => (hasAnswered(c, value) ? value : runHooks(c, hooks, at + 1, step, next)));
    }
    if (hasAnswered(c, result)) return result;
  }
  return step(c, next);
}

function hasAnswered({ reply }: Connection, result: unknown): boolean {
  return (
    result !== undefined ||
    reply.answered ||
    reply.headersSent ||
    (reply.hasContent && reply.content.holdsOutput)
  );
}

/** An asset is named by its content, so one that this server lacks may be that of a server behind it. */
function isOwnAsset(c: Connection): boolean {
  return proxyFor(c) === undefined || (c.server.assets.has(c.path) && !isForUpstream(c));
}

/** Whether the server itself answers with a file that is named by its content, so that no route sees the request. */
export function asksForBuiltFile(c: Connection): boolean {
  const { path, server } = c;
  if (path === clientPath || path === partsPath) return true;
  return path.startsWith(server.assetsPath) && path.search(STAND_IN) < 0 && isOwnAsset(c);
}

function routeRequest(c: Connection, next?: () => void): unknown {
  const { server } = c;
  if (c.path === clientPath || c.path === partsPath) return serveClientScript(c);
  if (c.path.startsWith(server.assetsPath) && isOwnAsset(c)) return server.assets.serve(c);
  if (c.path === "*") return next ? passOn(c, next) : c.respond(undefined, { status: 204 });
  if (server.basePath !== "" && lacksSlash(c)) return c.redirect(`${server.basePath}/${c.url.search}`, 308);
  const route = matchRoute(c);
  if (route) return callRoute(c, route);
  if (next && !server.routes.has(notFoundPattern)) return passOn(c, next);
  const allow = server.router.methods?.(c).join(", ");
  if (!allow) throw new HttpError(404);
  if (c.method === "OPTIONS") return c.respond(undefined, { status: 204, headers: { allow } });
  throw new HttpError(405, `This address does not take ${c.method}. It takes ${allow}.`, {
    headers: { allow },
  });
}

function passOn(c: Connection, next: () => void): void {
  c.reply.pass();
  next();
}

/** A page at `/shop` would resolve its relative links outside the app; at `/shop/` they stay inside. */
function lacksSlash(c: Connection): boolean {
  if (c.path !== "/" || c.method !== "GET" || !c.headers.accept?.includes("text/html")) return false;
  return c.url.pathname === c.server.basePath;
}

function callRoute(c: Connection, route: Route): unknown {
  const handler = chooseByKind(c, route)?.handler;
  if (!handler) throw new HttpError(404);
  return handler(c);
}

function settle(c: Connection, attempt: number, result: unknown): void {
  if (!isThenable(result)) {
    conclude(c, attempt, result);
    if (!c.reply.complete && isUnanswered(c)) endDeadline(c, startDeadline(c));
    return;
  }
  const deadline = startDeadline(c);
  Promise.resolve(result).then(
    (value) => {
      try {
        conclude(c, attempt, value);
      } catch (error) {
        abandon(c, error);
      }
      endDeadline(c, deadline);
    },
    (error) => {
      abandon(c, error);
      endDeadline(c, deadline);
    },
  );
}

/** A handler that has ended may have left the answer to a stream, which has the rest of its time to begin. */
function endDeadline(c: Connection, deadline: NodeJS.Timeout): void {
  if (isUnanswered(c)) c.onEnd(() => clearTimeout(deadline));
  else clearTimeout(deadline);
}

function conclude(c: Connection, attempt: number, value: unknown): void {
  const { reply } = c;
  const elsewhere =
    reply.answered || attempt !== reply.attempt || (reply.headersSent && !reply.content.streaming);
  // Node's own methods, such as end and pipe, return the response.
  if (!elsewhere && value !== reply.raw) sendAnswer(reply, value);
  else if (value !== undefined) {
    discard(value);
    if (reply.complete && attempt === reply.attempt) throw alreadyAnswered();
  }
  release(c);
}

function abandon(c: Connection, error: unknown): void {
  fail(c, error);
  release(c);
}

/** Uploads last until both the handler and the answer have ended. */
function release(c: Connection): void {
  c.reply.handled = true;
  if (c.requestBody || !c.reply.complete) c.onEnd(() => c.requestBody?.release());
}
