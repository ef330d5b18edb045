// Transports: both
import { body, button, input, MemoryStore, p } from "toolips";
import { expect, test } from "vitest";
import { UPLOAD_SLOT } from "../../src/session/protocol.ts";
import { Spool } from "../../src/session/uploads/spool.ts";
import { issueToken } from "../../src/session/visitor.ts";
import { gate, serveLive } from "../support/live.ts";
import { fetchPage, wire } from "../support/wire.ts";
import { useUploadFolder } from "./upload-support.ts";

useUploadFolder();
const picker = () => body(input("file", { type: "file", accept: "image/png" }).on("change", () => {}));
const offer = (client, type: string, size = 1) =>
  client.ask("file", UPLOAD_SLOT, { type: "change", files: [["f", "a.png", type, size]] });

test("events that wait are bounded by their size too, and there is room again once they have run", async () => {
  const held = gate();
  let ran = 0;
  const slow = () => body(button("slow").on("click", () => held.opened.then(() => ran++)));
  const { url } = await serveLive(slow, { limits: { message: 1000, buffer: 2000 } });
  const client = await wire(url);
  const large = ["slow", "click", { value: "x".repeat(900) }];
  for (let count = 0; count < 10; count++) client.fire(...large);
  const refusals = () => client.messages.filter(([kind]) => kind === "refused");
  await expect.poll(() => refusals().map(([, number]) => number)).toEqual([9, 10]);
  expect(refusals()[0][3]).toContain("8000 bytes were waiting (8 times limits.message)");
  held.open();
  await client.until(() => client.hello.done === 10);
  await client.ask(...large);
  expect(ran).toBe(9);
});

test("a callback that throws what the visitor sent fails like any other", async () => {
  const rethrow = (cm) => Promise.reject(cm.event.detail);
  const { url, journal } = await serveLive(() => body(button("go").on("click", rethrow)));
  const client = await wire(url);
  client.fire("go", "click", { detail: { toString: 1 } });
  await expect.poll(() => journal.errors.map(({ code }) => code)).toEqual(["CALLBACK_FAILED"]);
});

test("a file whose type is a million spaces is refused, and one with parameters is taken", async () => {
  const client = await wire((await serveLive(picker)).url);
  await offer(client, " ".repeat(1_000_000));
  await offer(client, "image/PNG ; a=b");
  const told = client.messages.filter(([kind]) => kind === "upload");
  expect(told.map(([, { code, state }]) => code ?? state)).toEqual(["UPLOAD_TYPE", "receiving"]);
});

test("a socket that uploads and reads nothing is cut once limits.buffer waits for it", async () => {
  const { url, page } = await serveLive(picker, { limits: { buffer: 1000 } });
  const client = await wire(url, { silent: true });
  await offer(client, "image/png", 100);
  client.socket.pause();
  page().core.outbox.socket.send(Buffer.alloc(32 * 1024 * 1024));
  client.socket.send(Buffer.alloc(17));
  await expect.poll(() => page().connected).toBe(false);
});

test("an upload's tiny chunks are written and reported together", async () => {
  const spool = new Spool();
  const bytes = Buffer.from(Array.from({ length: 5000 }, (_, at) => at % 251));
  for (const byte of bytes) spool.push(Buffer.of(byte));
  let reports = 0;
  const offered = [3000, 2000].map((size) => ({ field: "f", name: "a", type: "", size }));
  const files = await spool.write(offered, () => reports++);
  expect(Buffer.concat(await Promise.all(files.map((file) => file.bytes())))).toEqual(bytes);
  expect(reports).toBe(2);
});

test("an Origin of another scheme is refused, and is not an error", async () => {
  const { url, journal } = await serveLive(() => body(p("a")));
  const client = await wire({ ...(await fetchPage(url)), origin: "file://" });
  expect([client.closed.code, journal.errors]).toEqual([403, []]);
});

test("a token that a visitor made for a page that does not exist leaves nothing in the Store", async () => {
  const store = new MemoryStore();
  const claimed: string[] = [];
  const claim = store.claim.bind(store);
  store.claim = (page, ...rest) => claimed.push(page) && claim(page, ...rest);
  const page = await fetchPage((await serveLive(() => body(p("a")), { store })).url);
  const secret = /toolips=([\w-]+)/.exec(page.cookie)[1];
  const token = issueToken({ key: "0_mine", path: "/missing", isGet: true }, secret);
  expect((await wire({ ...page, token })).closed.code).toBe(4426);
  expect(claimed.map((id) => store.save(id, "another owner", "", 1))).toEqual([true]);
});
