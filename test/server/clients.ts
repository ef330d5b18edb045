import { connect } from "node:net";
import { type Connection, Extension, type Server } from "toolips/server";
import { onTestFinished, vi } from "vitest";

/** Keeps what a server reports, which also keeps it off stderr. */
export class Reports extends Extension {
  errors: (Error & { code?: string })[] = [];
  warnings: string[] = [];
  override onError(error: unknown, _c: Connection | undefined) {
    this.errors.push(error as Error);
  }
  override onWarning(message: string) {
    this.warnings.push(message);
  }
}

export async function text(server: Pick<Server, "url">, path = "/", init?: RequestInit) {
  return (await fetch(server.url + path, init)).text();
}

/** A socket that has sent `bytes`, for requests that fetch would refuse or tidy. */
export function open(server: Pick<Server, "url">, bytes: string | Uint8Array) {
  const socket = connect(Number(new URL(server.url).port), "127.0.0.1");
  onTestFinished(() => void socket.destroy());
  const client = { socket, received: "", closed: new Promise((resolve) => socket.on("close", resolve)) };
  socket.on("error", () => {});
  socket.on("data", (chunk) => {
    client.received += chunk.toString("latin1");
  });
  socket.write(bytes);
  return client;
}

/** The whole raw answer to a request line and headers. */
export async function exchange(server: Pick<Server, "url">, line: string, headers = "Host: localhost") {
  const client = open(server, `${line} HTTP/1.1\r\n${headers}\r\nConnection: close\r\n\r\n`);
  await client.closed;
  return client.received;
}

export function gate() {
  let release = () => {};
  const opened = new Promise<void>((resolve) => {
    release = resolve;
  });
  return { opened, release };
}

/** Stops the clock by which a server finds stalled readers. The result moves it on. */
export function holdSweeps() {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  onTestFinished(() => void vi.useRealTimers());
  return (milliseconds: number) => void vi.advanceTimersByTime(milliseconds);
}
