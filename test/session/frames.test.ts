import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { encode } from "../../src/session/socket/encode.ts";
import { runsOn, sendText } from "../../src/session/socket/frames.ts";

async function connected() {
  const server = new WebSocketServer({ port: 0, host: "127.0.0.1" });
  onTestFinished(() => server.close());
  await once(server, "listening");
  const client = new WebSocket(`ws://127.0.0.1:${server.address().port}`);
  const got = [];
  client.on("message", (data, isBinary) => got.push(isBinary ? data : `${data}`));
  const [socket, request] = await once(server, "connection");
  runsOn(socket, request.socket);
  return { socket, stream: request.socket, got, closed: once(client, "close") };
}

test("text of any length and script arrives whole and in order", async () => {
  const { socket, got, closed } = await connected();
  const lengths = [0, 1, 125, 126, 127, 255, 256, 4096, 4097, 65_535, 65_536];
  const texts = lengths.flatMap((length) => ["a", "\x7f", "é", "東", "🌍"].map((one) => one.repeat(length)));
  for (const text of texts) sendText(socket, text);
  socket.close(1000);
  expect((await closed)[0]).toBe(1000);
  expect(got).toEqual(texts);
});

test("nothing is written after the closing frame", async () => {
  const { socket, stream, closed } = await connected();
  socket.close(1000);
  const written = stream.bytesWritten;
  sendText(socket, "late");
  expect(stream.bytesWritten).toBe(written);
  await closed;
});

test("a patch is the JSON of its operations, whatever its texts hold", () => {
  const characters = [...Array(256).keys(), 0x2028, 0xd83c].map((code) => String.fromCharCode(code));
  const patches = [
    [],
    [["remove", "a"]],
    [["text", "", ""]],
    [["text", ["a", 1], "b"]],
    [
      ["focus", "a"],
      ["blur", "a"],
    ],
    ...characters.map((one) => [["text", "a", `b${one}`]]),
  ];
  expect(patches.map(encode)).toEqual(patches.map((patch) => JSON.stringify(patch)));
});
