import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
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

/** Starts a Redis of its own on a free loopback port. It keeps nothing on disk. The caller kills it. */
export async function startRedis(...flags: string[]) {
  const port = await freePort();
  const args = ["--bind", "127.0.0.1", "--port", `${port}`, "--save", "", "--dir", tmpdir(), ...flags];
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
  };
  await redis.start();
  return redis;
}
