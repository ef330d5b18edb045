import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Writable } from "node:stream";
import fc from "fast-check";
import { button, ToolipsError } from "toolips/components";
import { Logger, udp } from "toolips/extensions";
import { HttpError, route } from "toolips/server";
import { afterEach, expect, test, vi } from "vitest";
import { open } from "../views/support.ts";
import { ask, folder, serve } from "./support.ts";

afterEach(() => vi.unstubAllEnvs());

function capture(options = {}, isTTY = false) {
  const lines: string[] = [];
  const stream = new Writable({
    write(chunk, _, done) {
      lines.push(...String(chunk).split("\n").slice(0, -1));
      done();
    },
  });
  return { lines, logger: new Logger({ time: false, stream: Object.assign(stream, { isTTY }), ...options }) };
}

test("a line has its time, level, prefix and fields, from the chosen level up", () => {
  const { lines, logger } = capture({ prefix: "shop", time: () => "noon" });
  logger.debug("unseen");
  logger.info("100%s sold", { item: "tea pot", count: 2, none: undefined });
  logger.warn("low");
  expect(lines).toEqual(['noon INFO  [shop] 100%s sold item="tea pot" count=2', "noon WARN  [shop] low"]);
});

test.each([
  ["iso", /^\d{4}-\d\d-\d\dT[\d:.]{12}Z INFO/],
  ["clock", /^\d\d:\d\d:\d\d INFO/],
])("the time can be %s", (time, shape) => {
  const { lines, logger } = capture({ time });
  logger.info("x");
  expect(lines[0]).toMatch(shape);
});

test.each([
  [{ tty: true }, true],
  [{ tty: false }, false],
  [{ tty: true, noColor: "1" }, false],
  [{ tty: false, colors: true }, true],
])("colours with %j: %s", ({ tty, noColor, colors }: Record<string, never>, expected) => {
  vi.stubEnv("NO_COLOR", noColor);
  vi.stubEnv("TERM", "xterm");
  const { lines, logger } = capture({ colors }, tty);
  logger.info("x");
  expect(lines[0].includes("\x1b[")).toBe(expected);
});

test("the file takes its own level, without colours, after what it held", () => {
  const path = join(folder({ "logs/app.log": "earlier\n" }), "logs/app.log");
  const { lines, logger } = capture({ colors: true, file: { path, level: "warn" } });
  logger.info("a");
  logger.error("b");
  logger.close();
  expect([lines.length, readFileSync(path, "utf8")]).toEqual([2, "earlier\nERROR b\n"]);
});

test("a file that cannot be opened fails the start, and later costs one warning", async () => {
  const { lines, logger } = capture({ file: folder() });
  await expect(serve({ logger, home: route("/", () => "") })).rejects.toThrow("Cannot open the log file");
  logger.info("a");
  logger.info("b");
  expect(lines.filter((line) => line.includes("Lines are missing"))).toHaveLength(1);
});

test("no text can forge a line or drive the terminal, in either format", () => {
  const hostile = fc.string({
    unit: fc.constantFrom(
      "\n",
      "\r",
      "\x1b[2J",
      "\x85",
      "\u2028",
      "\u202e",
      '"',
      "\\",
      "ERROR ",
      "    at x",
      "é",
    ),
  });
  const check = (text) => {
    const [plain, json] = [capture(), capture({ format: "json" })];
    for (const { logger } of [plain, json]) {
      logger.info(text, { [text]: text, nested: { text }, level: text });
      logger.error(new Error(text, { cause: new Error(text) }));
    }
    expect(plain.lines.filter((line) => !line.startsWith("    "))).toHaveLength(2);
    expect(plain.lines.filter((line) => line.startsWith("    at x"))).toEqual([]);
    expect([...plain.lines, ...json.lines].join("")).not.toMatch(/[\p{Cc}\u2028\u202e]/u);
    expect(json.lines.map((line) => JSON.parse(line))).toMatchObject([
      { level: "info", message: text, nested: { text }, _level: text },
      { level: "error", error: { message: text, cause: { message: text } } },
    ]);
  };
  fc.assert(fc.property(hostile, check), { seed: 1 });
});

test("values that JSON cannot hold are still logged", () => {
  const { lines, logger } = capture({ format: "json" });
  const cycle: Record<string, unknown> = {};
  cycle.self = cycle;
  logger.info("x", { cycle, big: 5n });
  expect(JSON.parse(lines[0])).toMatchObject({ big: "5", cycle: expect.stringContaining("Circular") });
});

test("a server logs its address, each request without its query, and each failure", async () => {
  const { lines, logger } = capture({ access: true, format: "json" });
  const server = await serve({
    logger,
    home: route("/", (c) => c.extension(Logger).info("hello")),
    broken: route("/broken", () => Promise.reject(new Error("no tea"))),
  });
  for (const path of ["/?token=secret", "/broken", "/a%0Ab"]) await ask(server.url, path);
  await expect
    .poll(() => lines.map((line) => JSON.parse(line)))
    .toMatchObject([
      { message: expect.stringContaining(server.url) },
      { message: "hello" },
      { method: "GET", path: "/", ip: "127.0.0.1", ms: expect.any(Number) },
      { level: "error", message: expect.stringContaining("no tea"), path: "/broken" },
      { path: "/broken", status: 500 },
      { status: 404 },
    ]);
  expect(lines.join()).not.toContain("secret");
});

test("a service's address is logged, and a 502 is one line with its cause", async () => {
  const { lines, logger } = capture();
  const service = udp(0, () => {});
  const error = new HttpError(502, "No answer.", { cause: new ToolipsError("DOWN", "it refused") });
  const server = await serve({ logger, service, home: route("/", () => Promise.reject(error)) });
  await ask(server.url, "/");
  expect(lines.slice(1)).toEqual([
    `INFO  Listening on ${service.url}`,
    'ERROR No answer. status=502 code=HTTP_502 method=GET path=/ cause="it refused"',
  ]);
});

test("a bad option says what is allowed", () => {
  expect(() => new Logger({ level: "loud" as never })).toThrow(
    `one of "debug", "info", "warn", "error", "silent", but it is 'loud'`,
  );
});

test("an AggregateError's parts are logged, within bounds", () => {
  const refused = new AggregateError([new Error("No ::1", { cause: "Shut" }), "No\n127.0.0.1"]);
  const text = capture();
  text.logger.error(new Error("No database", { cause: refused }));
  expect(text.lines.filter((line) => !/^ +at /.test(line)).map((line) => line.trim())).toEqual([
    "ERROR Error: No database",
    "caused by AggregateError:",
    "part: Error: No ::1",
    "caused by Shut",
    "part: No\\n127.0.0.1",
  ]);
  const json = capture({ format: "json" });
  json.logger.error(refused);
  expect(JSON.parse(json.lines[0]).error.errors).toMatchObject([{ message: "No ::1" }, "No\n127.0.0.1"]);

  const endless = Object.assign(new AggregateError([]), { stack: "" });
  endless.errors = Array(10_000).fill(endless);
  for (const { logger } of [text, json]) logger.error(endless);
  expect(text.lines.at(-1)).toMatch(/and 9980 more/);
  expect(text.lines.length).toBeLessThan(3000);
});

test("a callback's error is logged with its page, its visitor and its event", async () => {
  const { lines, logger } = capture({ format: "json" });
  const refuse = () => Promise.any([Promise.reject(new Error("No card"))]);
  const { fails, page, server } = await open(() => button("pay").on("click", refuse));
  await server.extensions.add(logger);
  await fails("pay");
  expect(JSON.parse(lines[0])).toMatchObject({
    route: "/",
    page: page().id,
    visitor: page().visitor,
    event: "click",
    error: { cause: { errors: [{ message: "No card" }] } },
  });
});
