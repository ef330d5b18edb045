import { connect, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";
import { transport } from "./transport.ts";

/** A seeded source of numbers from 0 to 1. */
export function seeded(seed: number): () => number {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/**
 * A loopback TCP relay that stands for a bad network. Each new connection goes to the next of `targets`
 * (URLs of local servers), with no stickiness. `delay` gives each chunk's delay, and `idle` drops a
 * connection that is silent for that long. `rate` limits each direction of a connection to that many bytes a second.
 * `upgrades` says what becomes of a WebSocket: it may "pass", or be met with "refuse", "strip", "hang" or, after its
 * handshake, "swallow". The relay closes with the test.
 */
export async function relay(
  targets: string | string[],
  { delay = () => 0, idle = 0, rate = 0, upgrades = transport === "http" ? "refuse" : "pass" } = {},
) {
  const pairs = new Set<[Socket, Socket]>();
  const held = { up: undefined, down: undefined };
  let turn = 0;

  function pipe(from: Socket, to: Socket, direction: "up" | "down") {
    let queue = Promise.resolve();
    const later = (action) => {
      const due = Date.now() + delay();
      queue = queue.then(async () => {
        if (due > Date.now()) await new Promise((resolve) => setTimeout(resolve, due - Date.now()));
        await held[direction]?.released;
        await action();
      });
    };
    from.setNoDelay(true).on("error", () => {});
    const pass = async (chunk: Buffer) => {
      if (!rate) return to.write(chunk);
      for (let at = 0; at < chunk.length && !to.destroyed; at += rate / 20) {
        const piece = chunk.subarray(at, at + rate / 20);
        await new Promise((resolve) => setTimeout(resolve, (1000 * piece.length) / rate));
        to.write(piece);
      }
    };
    from.on("data", (chunk) => {
      const passed = controls.upgrades === "pass" ? chunk : obstruct(chunk, from);
      if (passed) later(() => pass(passed));
    });
    from.on("close", () => later(() => from.abandoned || to.end(() => to.destroy())));
  }

  /** Gives what is left of a chunk on a network that lets no WebSocket through. */
  function obstruct(chunk: Buffer, from: Socket): Buffer | undefined {
    const text = chunk.toString("latin1");
    if (controls.upgrades === "swallow") {
      if (from.swallowed) return undefined;
      from.swallowed = text.startsWith("HTTP/1.1 101");
      return from.swallowed ? chunk.subarray(0, text.indexOf("\r\n\r\n") + 4) : chunk;
    }
    if (!/^GET .*\r\nupgrade: websocket\r\n/is.test(text)) return chunk;
    if (controls.upgrades === "refuse") from.end("HTTP/1.1 403 Forbidden\r\nContent-Length: 0\r\n\r\n");
    if (controls.upgrades !== "strip") return undefined;
    return Buffer.from(text.replace(/^(upgrade|connection):.*\r\n/gim, ""), "latin1");
  }

  const server = createServer((client) => {
    if (controls.offline) return client.destroy();
    const { port } = new URL(controls.targets[turn++ % controls.targets.length]);
    const pair: [Socket, Socket] = [client, connect(Number(port), "127.0.0.1")];
    pairs.add(pair);
    controls.connections++;
    pair[1].on("close", () => pairs.delete(pair));
    if (idle) {
      // Unlike a socket's own time-out, this one obeys a test that has stopped the clock.
      const timer = setTimeout(() => client.destroy(), idle);
      for (const socket of pair) socket.on("data", () => timer.refresh());
      client.on("close", () => clearTimeout(timer));
    }
    pipe(pair[0], pair[1], "up");
    pipe(pair[1], pair[0], "down");
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));

  const controls = {
    url: `http://127.0.0.1:${server.address().port}`,
    targets: [targets].flat(),
    upgrades,
    /** While true, new connections are refused. */
    offline: false,
    /** How many connections have been relayed. */
    connections: 0,
    /** Cuts every connection, losing what is on its way. */
    cut() {
      for (const pair of pairs) for (const socket of pair) socket.destroy();
    },
    /** Cuts the clients' ends only, so the server does not notice. The result closes the server's ends. */
    cutClients() {
      const cut = [...pairs];
      for (const [client] of cut) Object.assign(client, { abandoned: true }).destroy();
      return () => {
        for (const [, upstream] of cut) upstream.destroy();
      };
    },
    /** Holds back all traffic in one direction until the result is called. */
    hold(direction: "up" | "down") {
      let release: () => void;
      held[direction] = { released: new Promise<void>((resolve) => (release = resolve)) };
      return () => {
        held[direction] = undefined;
        release();
      };
    },
  };
  onTestFinished(() => {
    server.close();
    controls.cut();
  });
  return controls;
}
