// Transports: both
import { once } from "node:events";
import { button, div, form, input } from "toolips";
import { expect, onTestFinished, test, vi } from "vitest";
import { gate, serveLive } from "../support/live.ts";
import { openSocket } from "../support/transport.ts";
import { fetchPage } from "../support/wire.ts";
import { useUploadFolder } from "./upload-support.ts";

const temporaryFiles = useUploadFolder();
const file = (size, name = "a.txt", type = "text/plain") => ["", name, type, size];

/** Serves a page with a file input, and speaks the protocol to it as a browser would, or would not. */
async function connect(upload = {}, { options = {}, limits = {}, callback = undefined } = {}) {
  const got = [];
  const take =
    callback ?? (async (cm) => got.push(await Promise.all(cm.event.files.map((one) => one.text()))));
  const served = await serveLive(
    () => [
      input("pick", { type: "file" }).on("change", take, { upload }),
      input("images", { type: "file", accept: "image/*" }).on("change", take),
      input("text").on("change", take),
      button("press").on("click", take),
      form("form").on("submit", take, { upload: { maxSize: 2 } }),
    ],
    options,
    { limits },
  );
  const { token, cookie, origin, socketUrl } = await fetchPage(served.url);
  const query = new URLSearchParams({ version: "1", token, tab: "t", seen: "0", done: "0", sent: "0" });
  const socket = openSocket(`${socketUrl}?${query}`, { origin, cookie });
  onTestFinished(() => socket.terminate());
  const messages = [];
  socket.on("message", (data) => messages.push(JSON.parse(`${data}`)));
  await once(socket, "message");
  let last = 0;
  const event = (slot, name, data) => {
    socket.send(JSON.stringify(["event", ++last, 0, slot, [name], data, []]));
    return last;
  };
  const status = () => messages.findLast(([kind]) => kind === "upload")?.[1];
  return {
    ...served,
    got,
    socket,
    messages,
    event,
    status,
    offer: (files, name = "pick", type = "change") => event(" upload", name, { type, files }),
    until: (state) => expect.poll(() => status()?.state).toBe(state),
    finished: () => expect.poll(() => messages.some(([, done]) => done === last)).toBe(true),
    send(id, offset, content) {
      const header = Buffer.alloc(16);
      header.writeDoubleBE(id);
      header.writeDoubleBE(offset, 8);
      socket.send(Buffer.concat([header, Buffer.from(content)]));
    },
  };
}

test("chunks are cut into files, and repeated, stray and misplaced ones change nothing", async () => {
  const { offer, send, until, event, got } = await connect();
  const id = offer([file(3), file(0), file(4)]);
  await until("receiving");
  send(id, 0, "ab");
  send(id + 1, 2, "stray");
  for (const offset of [5, 0.5, Number.NaN]) send(id, offset, "XX");
  send(id, 1, "bcde");
  send(id, 0, "ab");
  send(id, 5, "fg");
  await until("complete");
  event("change", "pick", { upload: id });
  await expect.poll(() => got).toEqual([["abc", "", "defg"]]);
});

test.each([
  [{ maxSize: 1500 }, {}, [file(1501)], "UPLOAD_TOO_LARGE", "1.4 KiB (upload.maxSize)"],
  [{}, {}, [file(2 ** 40)], "UPLOAD_TOO_LARGE", "100 MiB (limits.upload)"],
  [{}, { multipart: 10 }, [file(6), file(6)], "UPLOAD_TOO_LARGE", "10 bytes (limits.multipart)"],
  [{ maxFiles: 1 }, {}, [file(1), file(1)], "TOO_MANY_FILES", "1 (upload.maxFiles)"],
  [{}, { files: 1 }, [file(1), file(1)], "TOO_MANY_FILES", "1 (limits.files)"],
  [{ accept: "image/*, .pdf" }, {}, [file(1, "a.pdf.exe")], "UPLOAD_TYPE", "image/*, .pdf (upload.accept)"],
  [{}, { stall: 50 }, [file(1)], "UPLOAD_STALLED", "50 ms (limits.stall)"],
])("a failure names its limit: %j %j", async (upload, limits, files, code, ending) => {
  const { offer, until, status } = await connect(upload, { limits });
  offer(files);
  await until("failed");
  expect(status()).toMatchObject({ code, message: expect.stringContaining(ending) });
  await expect.poll(temporaryFiles).toEqual([]);
});

test("an input's accept attribute holds on the server, and maxSize may pass the server's limit", async () => {
  const { offer, until } = await connect({ maxSize: 100 }, { limits: { upload: 10, multipart: 20 } });
  offer([file(1)], "images");
  await until("failed");
  offer([file(100)]);
  await until("receiving");
});

test.each([
  ["press", "click"],
  ["text", "change"],
  ["pick", "drop"],
  ["absent", "change"],
])("#%s takes no files for %s", async (name, type) => {
  const { offer, send, until, event, finished, got } = await connect();
  const id = offer([file(1)], name, type);
  await until("cancelled");
  send(id, 0, "x");
  event(type, name, { upload: id });
  await finished();
  expect([got, temporaryFiles()]).toEqual([[], []]);
});

test.each([
  ["than were offered", 2, [3]],
  ["than the window holds", 6_000_000, [1_000_000, 1_000_000, 1_000_000, 1_000_000, 1_000_000]],
])("more bytes %s end the upload", async (_, size, lengths) => {
  const { offer, until, page, socket } = await connect();
  const id = offer([file(size)]);
  await until("receiving");
  // Emitted in one turn, so that the disk has no time to take any.
  for (const [index, length] of lengths.entries()) {
    const chunk = Buffer.alloc(16 + length);
    chunk.writeDoubleBE(id);
    chunk.writeDoubleBE(index * length, 8);
    page().core.outbox.socket.emit("message", chunk, true);
  }
  await until("failed");
  await expect.poll(temporaryFiles).toEqual([]);
  expect(socket.readyState).toBe(1);
});

test.each([
  ["are incomplete", "a", "change", "pick", "UPLOAD_LOST"],
  ["were offered under another callback's limits", "abc", "submit", "form", "UPLOAD_TOO_LARGE"],
])("a callback never gets files that %s", async (_, content, slot, name, code) => {
  const { offer, send, until, event, finished, got, messages } = await connect();
  const id = offer([file(3)]);
  await until("receiving");
  send(id, 0, content);
  if (content.length === 3) await until("complete");
  event(slot, name, { upload: id });
  await finished();
  expect(got).toEqual([]);
  expect(JSON.stringify(messages)).toContain(code);
  await expect.poll(temporaryFiles).toEqual([]);
});

test("a new offer ends the one before, so that a page holds one upload", async () => {
  const { offer, send, until, status } = await connect();
  for (let count = 0; count < 3; count++) {
    const id = offer([file(1)]);
    await expect.poll(() => status()?.id).toBe(id);
    send(id, 0, "x");
    await until("complete");
  }
  await expect.poll(temporaryFiles).toHaveLength(1);
});

test("a visitor who is no longer authorized delivers nothing, and the file goes with the page", async () => {
  let allowed = true;
  const { offer, send, until, event, got, socket } = await connect(
    {},
    { options: { authorize: () => allowed } },
  );
  const id = offer([file(1)]);
  await until("receiving");
  send(id, 0, "x");
  await until("complete");
  allowed = false;
  event("change", "pick", { upload: id });
  expect((await once(socket, "close"))[0]).toBe(4403);
  await expect.poll(temporaryFiles).toEqual([]);
  expect(got).toEqual([]);
});

test("files last as long as their callback, even one that fails", async () => {
  const [began, mayEnd] = [gate(), gate()];
  const callback = async () => {
    began.open();
    await mayEnd.opened;
    throw new Error("No.");
  };
  const { offer, send, until, event } = await connect({}, { callback });
  const id = offer([file(1)]);
  await until("receiving");
  send(id, 0, "x");
  await until("complete");
  event("change", "pick", { upload: id });
  await began.opened;
  expect(temporaryFiles()).toHaveLength(1);
  mayEnd.open();
  await expect.poll(temporaryFiles).toEqual([]);
});

test("a disk that fails is logged, and the visitor is told without the path", async () => {
  const { offer, until, status, journal } = await connect();
  for (const name of ["TMPDIR", "TEMP"]) vi.stubEnv(name, `${process.env[name]}/absent`);
  offer([file(1)]);
  await until("failed");
  expect(status().message).toBe("The server could not store the upload.");
  expect(journal.errors).toMatchObject([{ code: "ENOENT" }]);
});

test.each([
  ["drop", { maxsize: 1 }, "Did you mean upload.maxSize?"],
  ["drop", { maxSize: "5MB" }, "a number from 1 up"],
  ["drop", { accept: "png" }, "media types and extensions"],
  ["drop", true, "must be an object"],
  ["click", {}, "change, submit and drop"],
])("options that would not limit are refused when bound: %s %j", (event, upload, advice) => {
  expect(() => div().on(event, () => {}, { upload })).toThrow(advice);
});

test("a callback that cancels the uploads and then fails leaves them running", async () => {
  const callback = (cm) => cm.cancelUploads().remove("absent");
  const { offer, event, until, finished, status, journal } = await connect({}, { callback });
  offer([file(3)]);
  await until("receiving");
  event("click", "press", {});
  await finished();
  expect([status().state, journal.errors.length]).toEqual(["receiving", 1]);
});
