import { createSocket } from "node:dgram";
import { once } from "node:events";
import { connect } from "node:net";
import fc from "fast-check";
import { tcp, udp } from "toolips/extensions";
import { describe, expect, onTestFinished, test } from "vitest";
import { gate, serve } from "./support.ts";

function udpClient(service) {
  const socket = createSocket("udp4");
  const replies: string[] = [];
  socket.on("message", (data) => replies.push(String(data)));
  onTestFinished(() => void socket.close());
  return { replies, send: (data) => socket.send(data, service.port, "127.0.0.1") };
}

function tcpClient(service) {
  const socket = Object.assign(connect({ port: service.port, host: "127.0.0.1", noDelay: true }), {
    heard: "",
  });
  socket
    .setEncoding("utf8")
    .on("error", () => {})
    .on("data", (text) => {
      socket.heard += text;
    });
  onTestFinished(() => void socket.destroy());
  return socket;
}

const shout = async (client) => {
  for await (const line of client.lines()) {
    if (line === "boom") throw new Error("bad line");
    await client.write(`${line.toUpperCase()}\n`);
  }
  return "bye";
};

describe("udp", () => {
  test("an app of one service answers packets, and opens no HTTP port", async () => {
    const service = udp(0, async (packet) => {
      await packet.reply(packet.ip);
      return packet.text.toUpperCase();
    });
    const server = await serve({ service });
    const client = udpClient(service);
    client.send("héllo");
    await expect.poll(() => client.replies).toEqual(["127.0.0.1", "HÉLLO"]);
    expect(server.url).not.toMatch(/^http/);
    await server.stop();
    expect(service.listening).toBe(false);
  });

  test("a malformed packet or a reply that cannot be sent costs only that packet", async () => {
    const replies = { object: {}, huge: new Uint8Array(70_000), none: undefined, good: "fine" };
    const service = udp(0, (packet) => replies[JSON.parse(packet.text)]);
    const server = await serve({ service });
    const client = udpClient(service);
    for (const text of ["{", '"object"', '"huge"', '"none"', '"good"']) client.send(text);
    await expect.poll(() => client.replies).toEqual(["fine"]);
    await expect.poll(() => server.errors.length).toBe(3);
    const log = server.errors.map((error) => error.message).join("\n");
    for (const part of [`${service.url} failed for 127.0.0.1:`, "JSON", "a string or bytes", "EMSGSIZE"]) {
      expect(log).toContain(part);
    }
  });

  test("past maxPending packets are dropped with one line, and stop lets handlers answer", async () => {
    const { open, opened } = gate();
    const service = udp({ port: 0, maxPending: 1 }, (packet) => opened.then(() => packet.data));
    const server = await serve({ service });
    const client = udpClient(service);
    for (const text of ["a", "b", "c"]) client.send(text);
    await expect.poll(() => server.errors).toHaveLength(1);
    const stopped = service.stop();
    setImmediate(open);
    await stopped;
    await expect.poll(() => client.replies).toEqual(["a"]);
    expect(server.errors.map((error) => error.message)).toEqual([expect.stringContaining("maxPending")]);
  });
});

describe("tcp", () => {
  test("lines are the same however the bytes are cut, and a half-closed client gets its answer", async () => {
    const service = tcp(0, shout);
    await serve({ service });
    const line = fc.string({ unit: fc.constantFrom("a", "é", "😀", " ") });
    const check = async (lines, ending, size) => {
      const client = tcpClient(service);
      const bytes = Buffer.from([...lines, "last"].join(ending));
      for (let at = 0; at < bytes.length; at += size) {
        await new Promise((resolve) =>
          client.write(bytes.subarray(at, at + size), () => setImmediate(resolve)),
        );
      }
      await once(client.end(), "close");
      expect(client.heard).toBe(`${[...lines, "last"].join("\n").toUpperCase()}\nbye`);
    };
    const cases = [
      fc.array(line, { maxLength: 5 }),
      fc.constantFrom("\n", "\r\n"),
      fc.integer({ min: 1, max: 40 }),
    ] as const;
    await fc.assert(fc.asyncProperty(...cases, check), { seed: 1, numRuns: 25 });
  });

  test("bytes follow on from a line, in full", async () => {
    const service = tcp(0, async (client) => {
      await client.write(`${await client.readLine()}:`);
      for await (const chunk of client) await client.write(chunk);
    });
    await serve({ service });
    const client = tcpClient(service);
    await once(client.end(`head\n${"x\n".repeat(1_000_000)}`), "close");
    expect([client.heard.slice(0, 7), client.heard.length]).toEqual(["head:x\n", 2_000_005]);
  });

  test.each([
    ["boom\n", "bad line"],
    ["x".repeat(100), "longer than 10 bytes (maxLine)"],
  ])("a failure closes only its own connection", async (input, message) => {
    const service = tcp({ port: 0, maxLine: 10 }, shout);
    const server = await serve({ service });
    const [good, bad] = [tcpClient(service), tcpClient(service)];
    bad.write(input);
    await once(bad, "close");
    good.write("on\n");
    await expect.poll(() => good.heard).toBe("ON\n");
    expect(server.errors.map((error) => error.message)).toEqual([expect.stringContaining(message)]);
  });

  test("a client that vanishes ends its handler quietly, and half a line is dropped", async () => {
    const { open, opened } = gate();
    const service = tcp(0, async (client) => {
      await client.write(`${await client.readLine()}`);
      open([await client.readLine(), client.signal.aborted]);
    });
    const server = await serve({ service });
    const client = tcpClient(service);
    client.write("one\ntw");
    await expect.poll(() => client.heard).toBe("one");
    client.resetAndDestroy();
    expect(await opened).toEqual([undefined, true]);
    expect(server.errors).toEqual([]);
  });

  test("silent and surplus clients are closed, and stop lets handlers say goodbye", async () => {
    const idle = tcp({ port: 0, idleTimeout: 20 }, shout);
    const single = tcp({ port: 0, maxConnections: 1 }, shout);
    const server = await serve({ idle, single });
    await once(tcpClient(idle), "close");
    const first = tcpClient(single);
    first.write("a\n");
    await expect.poll(() => first.heard).toBe("A\n");
    await once(tcpClient(single), "close");
    expect(server.errors[0].message).toContain("maxConnections");
    await Promise.all([server.stop(), once(first, "close")]);
    expect(first.heard).toBe("A\nbye");
  });
});

describe.each([
  ["udp", udp],
  ["tcp", tcp],
] as const)("a %s service", (name, make) => {
  test("names a taken port, and starts once it is free", async () => {
    const first = await make(0, () => {}).start();
    const second = make(first.port, () => {});
    await expect(second.start()).rejects.toThrow(
      `Cannot listen on ${name}://127.0.0.1:${first.port}: the port is taken`,
    );
    await first.stop();
    expect((await second.start()).listening).toBe(true);
    await Promise.all([second.stop(), second.stop()]);
  });

  test("refuses a bad port or handler", () => {
    expect(() => make(70_000, () => {})).toThrow("from 0 to 65535, but it is 70000");
    expect(() => make("53" as never, () => {})).toThrow("but it is '53'");
    expect(() => make(0, undefined as never)).toThrow("must be a function");
  });
});

test("lines that are read from a timer are all there, though the client has finished sending", async () => {
  const service = tcp(0, async (client) => {
    await expect.poll(() => client.socket._readableState.ended).toBe(true);
    const first = await new Promise((resolve) => setTimeout(() => resolve(client.readLine())));
    return `${first} ${await client.readLine()}`;
  });
  await serve({ service });
  const client = tcpClient(service).end("one\ntwo\n");
  await once(client, "close");
  expect(client.heard).toBe("one two");
});
