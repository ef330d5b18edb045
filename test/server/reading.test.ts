import { route } from "toolips/server";
import { expect, test } from "vitest";
import { z } from "zod";
import { serve } from "../support/serve.ts";
import { exchange, open, text } from "./clients.ts";

const post = (body: BodyInit, type: string) => ({ method: "POST", body, headers: { "content-type": type } });
const urlEncoded = "application/x-www-form-urlencoded";

test("a connection tells of its request, and skips an odd cookie among good ones", async () => {
  const server = await serve([
    route("/a", ({ method, path, url, host, ip, referrer, args, cookies, clientSystem, secure }) => ({
      ...{ method, path, url, host, ip, referrer, args, cookies, clientSystem, secure },
    })),
  ]);
  const headers = {
    referer: "http://localhost/from",
    cookie: "a=1; odd; b=%E0%A4; c=x%20y",
    "user-agent": "Mozilla/5.0 (Windows NT 10.0; Win64; x64) Gecko/20100101 Firefox/120.0",
  };
  expect(JSON.parse(await text(server, "/a?q=a+b&q=2&constructor=c", { headers }))).toEqual({
    method: "GET",
    path: "/a",
    url: `${server.url}/a?q=a+b&q=2&constructor=c`,
    host: new URL(server.url).host,
    ip: "127.0.0.1",
    referrer: "http://localhost/from",
    args: { q: "a b", constructor: "c" },
    cookies: { a: "1", b: "%E0%A4", c: "x y" },
    clientSystem: { os: "Windows", mobile: false },
    secure: false,
  });
});

test.each([
  [undefined, "127.0.0.1 false localhost"],
  ["10.0.0.0/8", "127.0.0.1 false localhost"],
  ["loopback", "192.0.2.2 true near.test"],
  [1, "192.0.2.2 true near.test"],
  [true, "192.0.2.1 false far.test"],
])("with trustProxy %s, forwarded headers give %s", async (trustProxy, expected) => {
  const server = await serve([route("/", (c) => `${c.ip} ${c.secure} ${c.host}`)], { trustProxy });
  const headers = [
    "Host: localhost",
    "X-Forwarded-For: 192.0.2.1, 192.0.2.2",
    "X-Forwarded-Proto: http, https",
    "X-Forwarded-Host: far.test, near.test",
  ];
  expect((await exchange(server, "GET /", headers.join("\r\n"))).split("\r\n\r\n")[1]).toBe(expected);
});

test("arg converts, falls back, and names a bad argument", async () => {
  const server = await serve([
    route("/", (c) => [c.arg("n", Number), c.arg("on", Boolean, true), c.arg("s", z.enum(["a"]).optional())]),
  ]);
  expect(await text(server, "/?n=-1.5&on=false&s=a")).toBe('[-1.5,false,"a"]');
  expect(await text(server, "/?n=0")).toBe("[0,true,null]");
  for (const [query, field] of [
    ["", "n"],
    ["n=", "n"],
    ["n=1x", "n"],
    ["n=1e999", "n"],
    ["n=1&on=x", "on"],
    ["n=1&s=b", "s"],
  ]) {
    const response = await fetch(`${server.url}/?${query}`);
    expect([response.status, (await response.text()).split(":")[0]]).toEqual([400, field]);
  }
});

test("every body reader can be called again, in any order", async () => {
  const server = await serve([
    route("/", async (c) => [await c.json(), await c.text(), (await c.bytes()).length, await c.json()]),
  ]);
  expect(await text(server, "/", post("[1]", "application/json"))).toBe('[[1],"[1]",3,[1]]');
});

test("bad JSON and a failed schema are 400s that name the cause", async () => {
  const schema = z.object({ user: z.object({ age: z.number() }) });
  const server = await serve([route("/", (c) => c.json(schema))]);
  const send = async (body: string) => JSON.parse(await text(server, "/", post(body, "application/json")));
  expect(await send("{")).toMatchObject({ code: "BAD_JSON" });
  expect((await send("")).error).toContain("it is empty");
  expect(await send('{"user":{"age":"x"}}')).toMatchObject({
    code: "INVALID_INPUT",
    issues: [{ field: "user.age" }],
  });
});

test("a body is decoded by its mark or declared charset, and never guessed", async () => {
  const server = await serve([route("/", (c) => c.text()), route("/form", (c) => c.form())]);
  const euro = new Uint8Array([0x80]);
  expect(await text(server, "/", post(euro, "text/plain; charset=windows-1252"))).toBe("€");
  expect(await text(server, "/", post(Buffer.from("\uFEFFé", "utf16le"), "text/plain"))).toBe("é");
  expect(await text(server, "/", post(euro, "text/plain"))).toContain("not valid utf-8");
  expect((await fetch(server.url, post("x", "text/plain; charset=klingon"))).status).toBe(415);
  expect(await text(server, "/form", post("a=%80+%E9", `${urlEncoded}; charset=windows-1252`))).toBe(
    '{"a":"€ é"}',
  );
});

test("a URL-encoded form keeps repeats and odd names, and takes a schema", async () => {
  const server = await serve([
    route("/", (c) => c.form()),
    route("/age", (c) => c.form(z.object({ age: z.coerce.number() }))),
  ]);
  expect(await text(server, "/", post("a=1&a=2&__proto__=p&b=é%26&c&d=5%", urlEncoded))).toBe(
    '{"a":["1","2"],"__proto__":"p","b":"é&","c":"","d":"5%"}',
  );
  expect(await text(server, "/age", post("age=7", urlEncoded))).toBe('{"age":7}');
  expect(await text(server, "/age", post("age=x", urlEncoded))).toMatch(/^age: /);
  expect((await fetch(server.url, post("{}", "application/json"))).status).toBe(415);
});

test("a body past the limit gets 413 before it has all been sent", async () => {
  const server = await serve([route("/", (c) => c.text())], { limits: { body: 10 } });
  const declared = open(server, "POST / HTTP/1.1\r\nHost: a.test\r\nContent-Length: 11\r\n\r\n");
  const chunked = open(
    server,
    "POST / HTTP/1.1\r\nHost: a.test\r\nTransfer-Encoding: chunked\r\n\r\nb\r\n12345678901\r\n",
  );
  for (const client of [declared, chunked])
    await expect.poll(() => client.received).toMatch(/413.*limits\.body/s);
  expect(await text(server, "/", post("1234567890", "text/plain"))).toBe("1234567890");
  expect((await fetch(server.url, post(new Uint8Array(8e6), "text/plain"))).status).toBe(413);
});

test("a request that stalls in its headers or its body times out", async () => {
  const server = await serve([route("/", (c) => c.text())], { limits: { stall: 100 } });
  const inHeaders = open(server, "POST / HTTP/1.1\r\nHost: a");
  const inBody = open(server, "POST / HTTP/1.1\r\nHost: a.test\r\nContent-Length: 9\r\n\r\n123");
  await Promise.all([inHeaders.closed, inBody.closed]);
  expect([inHeaders.received, inBody.received].map((answer) => answer.slice(9, 12))).toEqual(["408", "408"]);
});
