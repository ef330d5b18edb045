import { once } from "node:events";
import { existsSync, readdirSync, readlinkSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { mount } from "toolips/extensions";
import { route, Server } from "toolips/server";
import { expect, test } from "vitest";
import { ask, folder, serve } from "./support.ts";

const FILES = {
  "public/index.html": "<h1>home</h1>",
  "public/app.css": "a{}",
  "public/digits.txt": "0123456789",
  "public/empty.bin": "",
  "public/docs/index.html": "docs",
  "public/bare/file.js": "1",
  "public/ü 100%#?.txt": "odd",
  "public/.env": "secret",
  "public/.git/config": "secret",
  "public-secret/key.txt": "secret",
  "secret.txt": "secret",
};

async function mounted(options?, serverOptions?) {
  const root = folder(FILES);
  const files = mount("/files", join(root, "public"), options);
  const server = await serve({ files, missing: route("404", () => "no such page") }, serverOptions);
  return { root, server, get: (path, options?) => ask(new URL(server.url).origin, path, options) };
}

test("a folder serves the same files however its path is spelt", async () => {
  const path = join(folder(FILES), "public");
  const near = relative(process.cwd(), path);
  const spellings = [path, `${path}/`, near, `./${near}/`, pathToFileURL(path)];
  const server = await serve({
    all: spellings.map((source, index) => mount(`/${index}${index % 2 ? "/" : ""}`, source)),
  });
  for (const index of spellings.keys()) expect((await ask(server.url, `/${index}/app.css`)).text).toBe("a{}");
});

test("files come with their media type, whatever their name, even if added later", async () => {
  const { root, get } = await mounted();
  writeFileSync(join(root, "public/late.png"), "png");
  const expected = {
    "app.css": ["text/css; charset=utf-8", "a{}"],
    "late.png": ["image/png", "png"],
    "empty.bin": ["application/octet-stream", ""],
    "ü 100%#?.txt": ["text/plain; charset=utf-8", "odd"],
  };
  for (const [name, answer] of Object.entries(expected)) {
    const { headers, text } = await get(`/files/${encodeURIComponent(name)}?v=1`);
    expect([headers["content-type"], text]).toEqual(answer);
  }
  expect(await get("/files/app.css", { method: "HEAD" })).toMatchObject({
    text: "",
    headers: { "content-length": "3" },
  });
  expect((await get("/files/app.css", { method: "POST" })).status).toBe(405);
});

test("a folder answers with its index file, behind a slash, under basePath too", async () => {
  const { get } = await mounted({}, { basePath: "/base" });
  expect((await get("/base/files/")).text).toBe("<h1>home</h1>");
  expect((await get("/base/files/docs/")).text).toBe("docs");
  expect((await get("/base/files")).headers.location).toBe("/base/files/");
  expect((await get("/base/files/docs?a=1")).headers.location).toBe("/base/files/docs/?a=1");
  expect(await get("/base/files/bare/")).toMatchObject({ status: 404, text: "no such page" });
  expect((await (await mounted({ index: false })).get("/files/")).status).toBe(404);
});

test("an unchanged file is a 304, and a changed one is sent again", async () => {
  const { root, get } = await mounted({ maxAge: 60 });
  const { headers } = await get("/files/app.css");
  expect(headers["cache-control"]).toBe("public, max-age=60");
  for (const condition of [
    { "if-none-match": headers.etag },
    { "if-modified-since": headers["last-modified"] },
  ]) {
    expect(await get("/files/app.css", { headers: condition })).toMatchObject({ status: 304, text: "" });
  }
  writeFileSync(join(root, "public/app.css"), "b{ }");
  expect((await get("/files/app.css", { headers: { "if-none-match": headers.etag } })).text).toBe("b{ }");
});

test("ranges are served, refused past the end, and ignored for a changed file", async () => {
  const { get } = await mounted();
  const part = (range, more?) => get("/files/digits.txt", { headers: { range, ...more } });
  const first = await part("bytes=2-4");
  expect(first).toMatchObject({ status: 206, text: "234", headers: { "content-range": "bytes 2-4/10" } });
  expect((await part("bytes=-2")).text).toBe("89");
  expect((await part("bytes=8-", { "if-range": first.headers.etag })).text).toBe("89");
  expect(await part("bytes=50-")).toMatchObject({ status: 416, headers: { "content-range": "bytes */10" } });
  expect(await part("bytes=2-4", { "if-range": '"old"' })).toMatchObject({ status: 200, text: "0123456789" });
});

/** Serves a file that no socket's buffers can hold. */
async function mountedLarge() {
  const path = join(folder({ "large.bin": "" }), "large.bin");
  truncateSync(path, 2 ** 28);
  return { path, server: await serve({ file: mount("/large", path) }) };
}

test("a file that shrinks while it is sent breaks the answer off, and is logged", async () => {
  const { path, server } = await mountedLarge();
  const response = await fetch(`${server.url}/large`);
  truncateSync(path, 10);
  await expect(response.arrayBuffer()).rejects.toThrow();
  expect(server.errors).toMatchObject([{ code: "MOUNT_CHANGED", message: expect.stringContaining(path) }]);
});

test.runIf(existsSync("/proc/self/fd"))(
  "a client that leaves with requests in line leaves no file open",
  async () => {
    const { path, server } = await mountedLarge();
    const links = () => readdirSync("/proc/self/fd").map((fd) => `/proc/self/fd/${fd}`);
    const opened = () => links().filter((link) => existsSync(link) && readlinkSync(link) === path);
    const socket = connect(Number(new URL(server.url).port), "127.0.0.1");
    await once(socket, "connect");
    socket.write("GET /large HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(3));
    await expect.poll(opened).toHaveLength(3);
    socket.destroy();
    await expect.poll(opened).toEqual([]);
  },
);

test("no dotfile is served, nor anything outside the folder, even through a link", async () => {
  const { root, get, server } = await mounted();
  const links = {
    out: "../secret.txt",
    beside: "../public-secret",
    env: ".env",
    loop: "loop",
    "alias.css": "app.css",
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(root, "public", name));
  const paths = [
    ".env",
    "%2eenv",
    ".git/config",
    "../secret.txt",
    "%2e%2e/secret.txt",
    "..%2fsecret.txt",
    "..%5csecret.txt",
    "docs/..%2f..%2fsecret.txt",
    `${root}/secret.txt`,
    "app.css%00",
    "%",
    "out",
    "beside/key.txt",
    "env",
    "loop",
    "x".repeat(5000),
  ];
  for (const path of paths) {
    const { status, text } = await get(`/files/${path}`);
    expect([400, 404], path).toContain(status);
    expect(text).not.toBe("secret");
  }
  expect((await get("/files/alias.css")).text).toBe("a{}");
  expect(server.errors).toEqual([]);
});

test("one file, or a folder at the root, sits beside other routes, and inside a hidden folder", async () => {
  const root = folder({ ".cache/site/a.txt": "a", ".cache/icon.svg": "<svg/>" });
  const server = new Server({
    site: mount("/", join(root, ".cache/site")),
    icon: mount("/favicon", join(root, ".cache/icon.svg")),
    home: route("/", () => "home"),
  });
  const answers = await Promise.all(
    ["/", "/a.txt", "/favicon"].map((path) => server.dispatch(new Request(`http://localhost${path}`))),
  );
  expect(await Promise.all(answers.map((answer) => answer.text()))).toEqual(["home", "a", "<svg/>"]);
  expect(answers[2].headers.get("content-type")).toBe("image/svg+xml");
});

test("a missing folder or a pattern for a path is one clear line", () => {
  expect(() => mount("/files", "no-such-folder")).toThrow(
    /^mount cannot find .*no-such-folder\. If the app fills it later, make the folder first.*import\.meta\.url\)\.$/,
  );
  expect(() => mount("/files/:name", folder())).toThrow("no parameters");
});
