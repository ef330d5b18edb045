import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { route, Upload } from "toolips/server";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { readMultipart } from "../../src/server/request/multipart.ts";
import { serve } from "../support/serve.ts";
import { open, Reports, text } from "./clients.ts";

let folder = "";
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "uploads-"));
  for (const name of ["TMPDIR", "TEMP"]) vi.stubEnv(name, folder);
});
afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

function form(...entries: [string, string | File][]) {
  const body = new FormData();
  for (const [name, value] of entries) body.append(name, value);
  return { method: "POST", body };
}
const multipart = (body: string, type = "multipart/form-data; boundary=b") => ({
  method: "POST",
  body,
  headers: { "content-type": type },
});
const filePart = (name: string) =>
  `--b\r\nContent-Disposition: form-data; name="f"; filename="${name}"\r\n\r\n`;

test("a file that cannot be stored is the server's fault, and the sender learns no path", async () => {
  for (const name of ["TMPDIR", "TEMP"]) vi.stubEnv(name, join(folder, "missing"));
  const server = await serve([new Reports(), route("/", (c) => c.form())]);
  for (const size of [1, 3_000_000]) {
    const response = await fetch(server.url, form(["file", new File([Buffer.alloc(size)], "a.txt")]));
    expect([response.status, await response.text()]).toEqual([500, expect.not.stringContaining("missing")]);
  }
});

test("files stream to disk past the body limit, and go when the request ends", async () => {
  const content = Buffer.alloc(3_000_000, "é");
  let kept: Upload | undefined;
  const server = await serve([
    route("/", async (c) => {
      kept = (await c.form()).file as Upload;
      await kept.saveTo(join(folder, "saved/copy"));
      return { form: await c.form(), onDisk: existsSync(kept.path ?? "") };
    }),
  ]);
  const sent = form(
    ["title", "Grüße"],
    ["file", new File([content], 'a "日本".txt', { type: "text/plain" })],
  );
  expect(JSON.parse(await text(server, "/", sent))).toEqual({
    form: { title: "Grüße", file: { name: 'a "日本".txt', type: "text/plain", size: 3_000_000 } },
    onDisk: true,
  });
  expect(readFileSync(join(folder, "saved/copy")).equals(content)).toBe(true);
  await expect.poll(() => readdirSync(folder)).toEqual(["saved"]);
  await expect(kept?.bytes()).rejects.toMatchObject({ code: "UPLOAD_GONE" });
});

test("a small multipart body can be read as a form and as text, in either order", async () => {
  const server = await serve([
    route("/form-first", async (c) => [await ((await c.form()).f as Upload).text(), await c.text()]),
    route("/text-first", async (c) =>
      [await c.text(), await ((await c.form()).f as Upload).text()].reverse(),
    ),
  ]);
  const body = `${filePart("a.txt")}hello\r\n--b--\r\n`;
  for (const path of ["/form-first", "/text-first"]) {
    expect(JSON.parse(await text(server, path, multipart(body)))).toEqual(["hello", body]);
  }
});

test("a file input with nothing chosen is left out", async () => {
  const server = await serve([route("/", (c) => c.form())]);
  expect(await text(server, "/", multipart(`${filePart("")}\r\n--b--\r\n`))).toBe("{}");
});

test("file inputs with nothing chosen do not count against limits.files, but files with no name do", async () => {
  const server = await serve([route("/", async (c) => ((await c.form()).f as Upload).text())], {
    limits: { files: 1 },
  });
  const [empty, nameless] = [`${filePart("")}\r\n`, `${filePart("")}content\r\n`];
  expect(await text(server, "/", multipart(`${empty}${nameless}${empty}--b--`))).toBe("content");
  expect(await text(server, "/", multipart(`${nameless}${nameless}--b--`))).toContain("limits.files");
});

test.each([
  ["empty file inputs", `${filePart("")}\r\n`],
  ["parts that are not fields", "--b\r\nX-Other: 1\r\n\r\nx\r\n"],
])("a form cannot hold any number of %s", async (_, part) => {
  const server = await serve([route("/", (c) => c.form())], { limits: { body: 100, files: 1 } });
  expect(await text(server, "/", multipart(`${part.repeat(5)}--b--`))).toBe("{}");
  expect(await text(server, "/", multipart(`${part.repeat(100)}--b--`))).toContain("limits.body");
});

test("a form reads the same wherever it is split into chunks", async () => {
  const field = '--b\r\nContent-Disposition: form-data; name="é"\r\n\r\n--ü\r\n';
  const body = Buffer.from(`${filePart("")}\r\n${field}${filePart("")}\r\n-\r\n--b--\r\n`);
  for (let at = 1; at < body.length; at++) {
    const source = Readable.from([body.subarray(0, at), body.subarray(at)]);
    const entries = await readMultipart(source, "multipart/form-data; boundary=b", {
      body: 99,
      upload: 99,
      files: 1,
    });
    const texts = entries.map(async ([name, value]) => [
      name,
      value instanceof Upload ? await value.text() : value,
    ]);
    expect(await Promise.all(texts), `split at ${at}`).toEqual([
      ["é", "--ü"],
      ["f", "\r\n-"],
    ]);
  }
});

test("each limit of a form gives a 413 that names it, and leaves no file", async () => {
  const server = await serve([route("/", (c) => c.form())], {
    limits: { upload: 1000, files: 2, body: 50, multipart: 500_000 },
  });
  const file = (size: number): [string, File] => ["f", new File([new Uint8Array(size)], "f.bin")];
  expect(await text(server, "/", form(file(10), file(300_000)))).toContain("limits.upload");
  expect(await text(server, "/", form(file(1), file(1), file(1)))).toContain("limits.files");
  expect(await text(server, "/", form(file(1), ["a", "x".repeat(30)], ["b", "x".repeat(30)]))).toContain(
    "limits.body",
  );
  expect(await text(server, "/", form(file(600_000)))).toContain("limits.multipart");
  expect(readdirSync(folder)).toEqual([]);
  expect((await fetch(server.url, form(file(1000)))).status).toBe(200);
});

test.each([
  ["has no boundary", multipart("x", "multipart/form-data")],
  ["is not multipart at all", multipart("plain")],
  ["ends inside a file", multipart(`${filePart("a")}half`)],
  ["ends inside a field", multipart('--b\r\nContent-Disposition: form-data; name="a"\r\n\r\nhalf')],
  ["ends inside a part's headers", multipart("--b\r\nContent-Dispo")],
])("a multipart body that %s is a 400", async (_, init) => {
  const server = await serve([route("/", (c) => c.form())]);
  const response = await fetch(server.url, init);
  expect([response.status, await response.text()]).toEqual([
    400,
    expect.stringContaining("multipart body is malformed"),
  ]);
  expect(readdirSync(folder)).toEqual([]);
});

test("a client that vanishes during an upload leaves no file and no error", async () => {
  const reports = new Reports();
  const server = await serve([reports, route("/", (c) => c.form())]);
  const head =
    "POST / HTTP/1.1\r\nHost: a.test\r\nContent-Type: multipart/form-data; boundary=b\r\nContent-Length: 9999";
  const client = open(server, `${head}\r\n\r\n${filePart("a")}some`);
  await expect.poll(() => readdirSync(folder)).toHaveLength(1);
  client.socket.destroy();
  await expect.poll(() => readdirSync(folder)).toEqual([]);
  expect(reports.errors).toEqual([]);
});

test("an upload's name has no folder, and its text reads as people save it", async () => {
  const upload = (name: string, bytes = Buffer.from("")) => new Upload({ name, bytes });
  expect(["../../a.txt", "C:\\x\\b\n.txt", ".."].map((name) => upload(name).name)).toEqual([
    "a.txt",
    "b.txt",
    "file",
  ]);
  expect(await upload("a", Buffer.from("\uFEFFé")).text()).toBe("é");
  expect(await upload("a", Buffer.from("\uFEFFé", "utf16le").swap16()).text()).toBe("é");
  expect(await upload("a", Buffer.from([0x80])).text("windows-1252")).toBe("€");
  await expect(upload("a.csv", Buffer.from([0x80])).text()).rejects.toThrow(/"a.csv" is not valid utf-8/);
});
