// The process that runs a sketch. It loads the toolkit ahead of time, and then carries out one order.
import { subscribe } from "node:diagnostics_channel";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { Worker } from "node:worker_threads";
import {
  type Connection,
  exportSite,
  interpolate,
  LocalGuard,
  markdown,
  type Rendering,
  route,
  Server,
} from "toolips";
import { type Order, type Report, STUCK_AFTER } from "./messages.ts";
import { watchViews } from "./view-trees.ts";

const MOST_HTML = 500_000;
const MOST_TEXT = 2000;
const [, , watchdog = "", stuckReport] = process.argv;

function tell(report: Report, then?: () => void): void {
  if (process.connected) process.send?.(report, undefined, undefined, then ?? (() => {}));
}

function tellError(error: unknown, then?: () => void): void {
  const chain: Error[] = [];
  for (let each = error; each instanceof Error && !chain.includes(each); each = each.cause)
    chain.unshift(each);
  const { name, message } = chain.at(-1) ?? { name: "Thrown", message: inspect(error) };
  const said = /^(Toolips)?Error$/.test(name) ? message : `${name}: ${message}`;
  tell({ playground: "error", message: said, stack: chain.map(({ stack }) => stack).join("\n") }, then);
}

/** Keeps the sketch to this machine, and tells the playground what it does. */
class Tap extends LocalGuard {
  readonly #rendered = new WeakMap<Connection, string>();

  override onRender(c: Connection, { html, last }: Rendering): void {
    const all = ((this.#rendered.get(c) ?? "") + html).slice(0, MOST_HTML);
    this.#rendered.set(c, all);
    const isPage = !/^(image|script|style|font)$/.test(`${c.headers["sec-fetch-dest"]}`);
    if (last && isPage && c.method !== "HEAD") tell({ playground: "html", html: all });
  }

  override onResponse(c: Connection): void {
    // A preview is a frame, whatever the sketch thinks of frames, and must never show a stale file.
    const policy = c.getHeader("content-security-policy");
    if (policy) c.setHeader("content-security-policy", `${policy}`.replace(/frame-ancestors[^;,]*;?/gi, ""));
    c.removeHeader("x-frame-options");
    if (c.path.startsWith("/_toolips/")) return;
    c.setHeader("cache-control", "no-store");
    if (c.headers.via) tell({ playground: "request", text: `${c.method} ${c.path} ${c.status}` });
  }

  override onError(error: unknown): void {
    tellError(error);
  }
}

async function serve(app: object, path: string, headers: Record<string, string>): Promise<Report> {
  watchViews((pages) => tell({ playground: "views", pages }));
  const server = new Server({ default: app, tap: new Tap({ token: false }) });
  await server.listen({ host: "127.0.0.1", port: 0 });
  if (server.url === "") throw new Error("The sketch serves no pages, so there is nothing to preview.");
  const guard = [...server.extensions].find((each) => each instanceof LocalGuard && !(each instanceof Tap));
  const opensAt = guard instanceof LocalGuard && !/[?&]token=/.test(path) ? guard.link(path) : path;
  // A route that throws must be found out now, while the last good version is still being shown.
  const trial = new Request(server.url + opensAt, { method: "HEAD", headers });
  const response = await server.dispatch(trial, { ip: "127.0.0.1" });
  await response.body?.cancel();
  return { playground: "done", url: server.url, path: opensAt, live: response.headers.has("x-toolips-page") };
}

async function carryOut(order: Order): Promise<Report> {
  process.chdir(order.folder);
  const app: object = await import(pathToFileURL(order.bundle).href);
  if (order.playground === "serve") return serve(app, order.path, order.headers);
  await exportSite(app, { out: order.out });
  return { playground: "done", url: "", path: "", live: false };
}

function watch(): void {
  const pulse = new Int32Array(new SharedArrayBuffer(4));
  setInterval(() => Atomics.store(pulse, 0, 1), 200);
  new Worker(watchdog, {
    execArgv: [],
    workerData: { pulse, limit: STUCK_AFTER, report: stuckReport },
  }).unref();
}

/** The toolkit loads its heavier parts on first use. That is better done now than while the user waits. */
async function warmUp(): Promise<void> {
  const page = route("/", (c) =>
    interpolate("<p>$os</p>$text", { os: c.clientSystem.os, text: markdown("Hi") }),
  );
  await (await new Server({ page }).dispatch(new Request("http://127.0.0.1/"))).text();
  createRequire(import.meta.url)("ws");
}

subscribe("toolips:socket", (message) => {
  const { sent, text } = message as { sent: boolean; text: string };
  tell({ playground: "socket", sent, bytes: Buffer.byteLength(text), text: text.slice(0, MOST_TEXT) });
});
process.on("disconnect", () => process.exit());
process.on("uncaughtException", (error) => tellError(error, () => process.exit(1)));
process.on("message", (order: Order) => {
  if (order?.playground) carryOut(order).then(tell, (error) => tellError(error));
});
Error.stackTraceLimit = 40;
await warmUp();
watch();
tell({ playground: "warm" });
