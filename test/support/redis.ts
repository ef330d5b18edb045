import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";

const installed = spawnSync("redis-server", ["--version"]).status === 0;

/** A suite that needs `redis-server`. Without one it says so and is skipped, or with `CI=true`, fails. */
export function describeWithRedis(name: string, suite: () => void) {
  if (installed) describe(name, suite);
  else if (process.env.CI === "true") {
    test(name, () => expect.fail("redis-server is not on PATH, and CI=true does not skip its tests."));
  } else {
    process.stderr.write(`Skipped "${name}": redis-server is not on PATH.\n`);
    describe.skip(name, suite);
  }
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

/**
 * Starts a Redis of its own on a free loopback port. It keeps nothing on disk but what a `SAVE` writes, and starts
 * again from that. The caller kills it, or after a `SAVE`, removes it.
 */
export async function startRedis(...flags: string[]) {
  const port = await freePort();
  const snapshot = `toolips-${crypto.randomUUID()}.rdb`;
  const place = ["--dir", tmpdir(), "--dbfilename", snapshot];
  const args = ["--bind", "127.0.0.1", "--port", `${port}`, "--save", "", ...place, ...flags];
  const redis = {
    url: `redis://127.0.0.1:${port}`,
    process: undefined,
    async start() {
      redis.process = spawn("redis-server", args, { stdio: ["ignore", "pipe", "inherit"] });
      let log = "";
      await new Promise<void>((resolve, reject) => {
        redis.process.on("exit", () => reject(new Error(`redis-server ended:\n${log}`)));
        redis.process.stdout.on("data", (chunk) => {
          log += chunk;
          if (/ready to accept/i.test(log)) resolve();
        });
      });
    },
    async kill() {
      if (redis.process.kill("SIGKILL")) await once(redis.process, "exit");
    },
    async remove() {
      await redis.kill();
      rmSync(join(tmpdir(), snapshot), { force: true });
    },
    async command(name: string, ...values: string[]) {
      const client = new (await import("ioredis")).default(redis.url);
      return client.call(name, ...values).finally(() => client.disconnect());
    },
  };
  await redis.start();
  return redis;
}
