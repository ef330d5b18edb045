import { connect, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";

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
 * connection that is silent for that long. It closes with the test.
 */
export async function relay(targets: string | string[], { delay = () => 0, idle = 0 } = {}) {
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
        action();
      });
    };
    from.setNoDelay(true).on("error", () => {});
    from.on("data", (chunk) => later(() => to.write(chunk)));
    from.on("close", () => later(() => from.abandoned || to.end(() => to.destroy())));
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
