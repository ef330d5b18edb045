import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { afterAll, expect, test } from "vitest";
import { open } from "./clients.ts";

const MULTIPART = "multipart/form-data; boundary=b";
const URL_ENCODED = "application/x-www-form-urlencoded";
const FIELD = '--b\r\nContent-Disposition: form-data; name="f"';
const EMPTY_FILE = `${FIELD}; filename=""\r\n\r\n\r\n`;

const chunk = (text: string) => `${text.length.toString(16)}\r\n${text}\r\n`;
const parts = (part: string, count: number) => chunk(`${part.repeat(count)}--b--`);
const byteByByte = (before: string, after: string) =>
  chunk(before) + chunk("x").repeat(400_000) + chunk(after);

let child: ChildProcess | undefined;
let url = "";
afterAll(() => void child?.kill());

async function cappedServer() {
  if (child?.exitCode !== null || child.signalCode) {
    const app = fileURLToPath(new URL("fixtures/form-app.ts", import.meta.url));
    const flags = ["--max-old-space-size=40", "--import=tsx"];
    child = spawn(process.execPath, [...flags, app], { stdio: ["ignore", "pipe", "ignore"] });
    url = String((await once(child.stdout, "data"))[0]).trim();
  }
  return { url };
}

test.each([
  ["300,000 empty file inputs", 413, MULTIPART, "", () => parts(EMPTY_FILE, 300_000)],
  ["15,000 of them, read as bytes first", 200, MULTIPART, "?buffered=1", () => parts(EMPTY_FILE, 15_000)],
  [
    "85,000 bare parts, read as bytes first",
    200,
    MULTIPART,
    "?buffered=1",
    () => parts("--b\r\n\r\n\r\nx\r\n", 85_000),
  ],
  ["500,000 parts with no head", 200, MULTIPART, "", () => parts("--b\r\n\r\n\r\nx\r\n", 500_000)],
  ["500,000 names with no value", 200, URL_ENCODED, "", () => chunk("f&".repeat(500_000))],
  ["a million escaped spaces", 200, URL_ENCODED, "", () => chunk(`f=${"+".repeat(1e6)}`)],
  ["text in chunks of one byte", 200, URL_ENCODED, "", () => byteByByte("f=", "x")],
  ["a field in chunks of one byte", 200, MULTIPART, "", () => byteByByte(`${FIELD}\r\n\r\n`, "\r\n--b--")],
  [
    "a file in chunks of one byte",
    200,
    MULTIPART,
    "",
    () => byteByByte(`${FIELD}; filename="a"\r\n\r\n`, "\r\n--b--"),
  ],
])("a form of %s gets a %i within a heap of 40 MiB", async (_, status, type, query, body) => {
  const head = `POST /${query} HTTP/1.1\r\nHost: a.test\r\nContent-Type: ${type}\r\nTransfer-Encoding: chunked`;
  const client = open(await cappedServer(), `${head}\r\n\r\n${body()}0\r\n\r\n`);
  await Promise.race([once(client.socket, "data"), once(child, "exit")]).catch(() => once(child, "exit"));
  expect(client.received).toMatch(`HTTP/1.1 ${status}`);
});
