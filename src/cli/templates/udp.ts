import type { Template } from "./template.ts";

const app = `import { udp } from "toolips";

// Try it: echo hello | nc -u -w1 127.0.0.1 5005
export const shout = udp(Number(process.env.UDP_PORT ?? 5005), (packet) => packet.text.toUpperCase());
`;

const test = `import { createSocket } from "node:dgram";
import { once } from "node:events";
import { start } from "toolips";
import { expect, onTestFinished, test } from "vitest";

test("a packet comes back in upper case", async () => {
  process.env.UDP_PORT = "0";
  const app = await import("./app.ts");
  const server = await start(app);
  const client = createSocket("udp4");
  onTestFinished(() => {
    client.close();
    return server.stop();
  });
  client.send("hello", app.shout.port, "127.0.0.1");
  const [answer] = await once(client, "message");
  expect(String(answer)).toBe("HELLO");
});
`;

export const udp: Template = { files: { "app.ts": app, "app.test.ts": test } };
