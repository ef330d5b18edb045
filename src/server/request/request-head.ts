import type { IncomingMessage } from "node:http";

/** A request as it was on the wire, with `headers` (names and values in turn) and the bytes read after them. */
export function rewriteRequest(request: IncomingMessage, headers: readonly string[], rest: Buffer): Buffer {
  let text = `${request.method} ${request.url} HTTP/${request.httpVersion}\r\n`;
  for (const [at, part] of headers.entries()) text += at % 2 === 0 ? `${part}: ` : `${part}\r\n`;
  return Buffer.concat([Buffer.from(`${text}\r\n`, "latin1"), rest]);
}

/** Node's `rawHeaders`, less those whose name matches. */
export function withoutHeaders(raw: readonly string[], names: RegExp): string[] {
  return raw.filter((_, at) => !names.test(raw[at - (at % 2)] ?? ""));
}
