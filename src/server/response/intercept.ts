import type { OutgoingHttpHeaders, ServerResponse } from "node:http";
import { type Duplex, PassThrough, pipeline } from "node:stream";
import { ToolipsError } from "../../base/error.ts";
import type { Reply } from "./reply.ts";

type Method = (...args: unknown[]) => unknown;
type Methods = Record<"writeHead" | "write" | "end" | "emit", Method>;

/**
 * Node has no event for "the headers are about to go", and no way to filter a body. So this wraps the
 * methods of one response, to run `onResponse` hooks and transforms for code that writes to it directly.
 */
export function intercept(reply: Reply): void {
  const response = reply.raw;
  const methods = response as unknown as Methods;
  const { writeHead, write, end, emit } = methods;
  // V8 makes a function that is assigned straight to a property in its old generation, where it would keep the whole
  // answer alive until a full collection.
  const wrap = (name: keyof Methods, method: Method): void => {
    methods[name] = method;
  };
  let inlet: Duplex | undefined;
  const fits = lengthKeeper(reply);
  // A write after the end raises an error event, which would otherwise end the process.
  response.on("error", (error) => reply.gone || reply.c.server.report(error, reply.c));

  const prepare = (): void => {
    reply.announce();
    const { transforms } = reply;
    if (!transforms) return;
    reply.transforms = undefined;
    if (response.hasHeader("content-length")) response.removeHeader("content-length");
    if (reply.bodiless) {
      for (const transform of transforms) transform.destroy();
      return;
    }
    const outlet = new PassThrough();
    const first = transforms[0] as Duplex;
    inlet = first;
    pipeline([...transforms, outlet], (error) => {
      if (!error || reply.gone) return;
      reply.c.server.report(error, reply.c);
      response.destroy();
    });
    outlet.on("data", (chunk) => write.call(response, chunk) || outlet.pause());
    outlet.on("end", () => end.call(response));
    // The writer must wait for the transform's drain, and the transform for the socket's.
    first.on("drain", () => emit.call(response, "drain"));
    wrap("emit", (event, ...rest) =>
      event === "drain" ? outlet.resume() : emit.call(response, event, ...rest),
    );
    reply.onClose(() => outlet.destroy());
    if (!response.headersSent) writeHead.call(response, response.statusCode);
  };

  wrap("writeHead", (status, ...rest) => {
    if (response.headersSent) return writeHead.call(response, status, ...rest);
    if (typeof rest[0] === "string") response.statusMessage = rest[0];
    response.statusCode = status as number;
    adoptHeaders(response, rest.find((argument) => typeof argument === "object") as OutgoingHttpHeaders);
    prepare();
    return response.headersSent ? response : writeHead.call(response, response.statusCode);
  });
  wrap("write", (...args) => {
    if (!response.headersSent) prepare();
    if (inlet) return (inlet.write as Method)(...args);
    return fits(args, false) && write.apply(response, args);
  });
  wrap("end", (...args) => {
    if (!response.headersSent) prepare();
    if (!inlet) return fits(args, true) ? end.apply(response, args) : response;
    (inlet.end as Method)(...args);
    return response;
  });
}

/**
 * Holds a body to its `Content-Length`. With more bytes, the client would take the rest for the next answer;
 * with fewer, it would wait for ever. The result says whether the arguments of a `write` or `end` may go out.
 */
function lengthKeeper(reply: Reply): (args: unknown[], last: boolean) => boolean {
  const { raw, c } = reply;
  let written = 0;
  return ([chunk, encoding], last) => {
    const declared = raw.getHeader("content-length");
    if (declared === undefined || reply.bodiless || reply.passed || reply.gone || raw.writableEnded)
      return true;
    if (typeof chunk === "string" || chunk instanceof Uint8Array)
      written += Buffer.byteLength(
        chunk,
        typeof encoding === "string" ? (encoding as BufferEncoding) : "utf8",
      );
    if (last ? written === Number(declared) : written <= Number(declared)) return true;
    if (!raw.headersSent) {
      raw.removeHeader("content-length");
      return true;
    }
    const message = `The answer declared a Content-Length of ${declared}, but ${last ? "has" : "has at least"} ${written} bytes, so it was cut off. Give the length in bytes, or leave the header out.`;
    c.server.report(new ToolipsError("BAD_LENGTH", message), c);
    raw.destroy();
    return false;
  };
}

/** Moves the headers given to `writeHead`, in any of its three forms, to where hooks can see them. */
function adoptHeaders(response: ServerResponse, headers: OutgoingHttpHeaders | unknown[] | undefined): void {
  if (!Array.isArray(headers)) {
    for (const [name, value] of Object.entries(headers ?? {}))
      if (value !== undefined) response.setHeader(name, value);
    return;
  }
  const flat = (Array.isArray(headers[0]) ? headers.flat() : headers) as string[];
  for (let at = 0; at < flat.length; at += 2) response.removeHeader(flat[at] as string);
  for (let at = 0; at < flat.length; at += 2)
    response.appendHeader(flat[at] as string, flat[at + 1] as string);
}
