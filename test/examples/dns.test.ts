import { createSocket } from "node:dgram";
import { Resolver } from "node:dns/promises";
import { once } from "node:events";
import { connect } from "node:net";
import { encode, streamDecode, streamEncode } from "dns-packet";
import { expect, onTestFinished, test } from "vitest";
import * as app from "../../playground/examples/dns/app.ts";
import { answer } from "../../playground/examples/dns/zone.ts";
import { serve } from "../extensions/support.ts";

async function started() {
  const server = await serve({ ...app, logger: undefined });
  const resolver = new Resolver();
  resolver.setServers([`127.0.0.1:${app.overUdp.port}`]);
  return { server, resolver };
}

test("a real resolver gets A, AAAA and TXT records, in any case", async () => {
  const { server, resolver } = await started();
  expect(await resolver.resolve4("WWW.Example.test")).toEqual(["192.0.2.10", "192.0.2.11"]);
  expect(await resolver.resolve6("example.test")).toEqual(["2001:db8::1"]);
  expect(await resolver.resolveTxt("example.test")).toEqual([["served by toolips"]]);
  expect(await (await fetch(server.url)).text()).toContain(`dig @127.0.0.1 -p ${app.overUdp.port} `);
});

test("an unknown name, a missing type and another zone are told apart", async () => {
  const { resolver } = await started();
  await expect(resolver.resolve4("no.example.test")).rejects.toMatchObject({ code: "ENOTFOUND" });
  await expect(resolver.resolve6("www.example.test")).rejects.toMatchObject({ code: "ENODATA" });
  await expect(resolver.resolve4("notexample.test")).rejects.toMatchObject({ code: "EREFUSED" });
  expect(
    answer(encode({ type: "response", questions: [{ name: "example.test", type: "A" }] })),
  ).toBeUndefined();
});

test("a malformed packet is logged, and the next query is answered", async () => {
  const { server, resolver } = await started();
  const socket = createSocket("udp4");
  onTestFinished(() => void socket.close());
  socket.send("junk", app.overUdp.port, "127.0.0.1");
  await expect.poll(() => server.errors[0]?.message).toContain("these 4 bytes are not a DNS message");
  expect(await resolver.resolve4("example.test")).toEqual(["192.0.2.1"]);
});

test("over TCP, two queries in one write get two answers", async () => {
  await started();
  const query = (id, type) =>
    streamEncode({ id, type: "query", questions: [{ name: "example.test", type }] });
  const socket = connect(app.overTcp.port, "127.0.0.1");
  await once(socket, "connect");
  const bytes = Buffer.concat(await socket.end(Buffer.concat([query(1, "A"), query(2, "AAAA")])).toArray());
  expect([streamDecode(bytes), streamDecode(bytes.subarray(2 + bytes.readUInt16BE()))]).toMatchObject([
    { id: 1, answers: [{ data: "192.0.2.1" }] },
    { id: 2, answers: [{ data: "2001:db8::1" }] },
  ]);
});
