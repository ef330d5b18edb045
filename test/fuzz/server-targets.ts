// What a visitor can send. The server runs in this process, on loopback.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import * as t from "toolips";
import { readMultipart, removeUploads } from "../../src/server/request/multipart.ts";
import { fetchPage, Wire } from "../support/wire.ts";
import { MESSAGES, MULTIPART, REQUEST } from "./grammars.ts";
import type { Target } from "./targets.ts";
import { assertInert } from "./text-targets.ts";

const errors: Error[] = [];
const session = new t.Session();
let running: ReturnType<typeof serve> | undefined;

class Errors extends t.Extension {
  override onError(error) {
    errors.push(error.code === "CALLBACK_FAILED" ? error.cause : error);
  }
}

/** Uses all that a browser can say, in every kind of place. */
function echo(cm) {
  const { value, key, form, detail } = cm.event;
  const field = cm.get("field");
  cm.setText("out", `${field.value}${field.text}${cm.get("choice").values}${JSON.stringify(form)}`);
  cm.style("field", { color: value }).toggleClass("field", "on").set("go", { title: key });
  cm.setChildren("list", t.li({ key: value }, t.a({ href: value, text: field.get("class") })));
  cm.page.state({ detail: null }).detail = detail ?? null;
}

// Shared by every page, so that a change which leaked into it would show on the next.
const shared = t.body(
  t.button("go").on("click", echo),
  t.input("field").on("change", echo),
  t.input("file", { type: "file", accept: "image/png" }).on("change", echo),
  t.select("choice", { multiple: true }, t.options("a", "b")),
  t.ul("list", t.li({ key: 1 }).on("click", echo)),
  t.p("out"),
);

async function serve() {
  const read = (c) => [c.params, c.args, c.cookies, c.ip, c.url, c.clientSystem, c.arg("n", Number, 0)];
  const upstream = await t.start([t.route("/*", read)], { port: 0 });
  const routes = ["/users/:id", "/files/*", "/range/:from-:to.:type", "*.example.test/:page"];
  const app = [
    ...[session, new Errors(), new t.Compression(), t.route("/", () => shared)],
    ...routes.map((pattern) => t.route(pattern, read)),
    t.mount("/public", new URL(".", import.meta.url)),
    t.route("GET /proxied/*", (c) => t.proxy(c, upstream.url)),
  ];
  const { url } = await t.start(app, { port: 0, trustProxy: "loopback" });
  return { url, bystander: await openPage(url) };
}

async function openPage(url: string) {
  const wire = await new Wire(await fetchPage(url)).connect().settled();
  const page = [...session.pages.values()].at(-1);
  return { wire, page, html: page.core.document.mirror.root.html };
}

function throwWhatWasReported() {
  for (const error of errors.splice(0)) if (!(error instanceof t.ToolipsError)) throw error;
}

async function request(text: string) {
  running ??= serve();
  const socket = connect(Number(new URL((await running).url).port), "127.0.0.1");
  socket.write(`${text}\r\n\r\n`);
  // A request that is not whole gets no answer until it is known that no more will come.
  const timer = setTimeout(() => socket.end(), 200);
  const [answer] = await Promise.race([once(socket, "data"), once(socket, "close")]).catch(() => []);
  clearTimeout(timer);
  socket.destroy();
  throwWhatWasReported();
  assert.doesNotMatch(`${answer}`, /^HTTP\S+ 500/);
}

/** Each line is a message. An @ becomes the next number, and `bytes ID OFFSET …` is a chunk of an upload. */
async function messages(text: string) {
  running ??= serve();
  const { url, bystander } = await running;
  const { wire, page, html } = await openPage(url);
  for (const [at, line] of text.split("\n").filter(Boolean).entries()) {
    const [kind, id, offset] = line.split(" ", 3);
    const chunk = Buffer.concat([Buffer.alloc(16), Buffer.from(line.slice(-2))]);
    chunk.writeDoubleBE(Number(id));
    chunk.writeDoubleBE(Number(offset), 8);
    wire.socket.send(kind === "bytes" ? chunk : line.replace("@", `${at + 1}`));
  }
  wire.socket.ping();
  await Promise.race([once(wire.socket, "pong"), wire.until(() => wire.closed)]);
  while (!page.core.queue.idle) await setImmediate();
  assertInert(page.core.document.mirror.root.html);
  page.close();
  wire.close();
  assert(
    html === bystander.html && html === bystander.page.core.document.mirror.root.html,
    "Another page changed.",
  );
  throwWhatWasReported();
}

async function multipart(text: string) {
  const bytes = Buffer.from(text);
  const size = bytes.length > 5000 ? 16_384 : 1 + (bytes.length % 97) ** 2;
  const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
    bytes.subarray(at * size, (at + 1) * size),
  );
  const limits = { body: bytes.length % 2 ? 500 : 1e6, upload: 500, files: 3 };
  const uploads = () => readdirSync(tmpdir()).filter((name) => name.startsWith("toolips-upload-"));
  const before = uploads();
  try {
    const entries = await readMultipart(Readable.from(chunks), "multipart/form-data; boundary=b", limits);
    await removeUploads(entries.map(([, value]) => value));
  } finally {
    const left = uploads().filter((name) => !before.includes(name));
    assert.equal(left.length, 0, "A temporary file was left.");
  }
}

export const SERVER_TARGETS: Record<string, Target> = {
  multipart: { grammar: MULTIPART, run: multipart },
  request: { grammar: REQUEST, run: request, largest: 15_000 },
  socket: { grammar: MESSAGES, run: messages },
};
