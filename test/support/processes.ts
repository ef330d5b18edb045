import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { start } from "toolips/server";
import { onTestFinished, vi } from "vitest";

const LAUNCHER = fileURLToPath(new URL("../server/fixtures/launch.ts", import.meta.url));

/** Runs an app under workers, with this process as the primary, until the test ends. */
export async function serveWorkers(app: URL, workers: number, options = {}) {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => {
    log.mockRestore();
    warn.mockRestore();
  });
  const cluster = await start(app, { workers, port: 0, ...options });
  onTestFinished(() => cluster.stop({ deadline: 0 }));
  return Object.assign(cluster, { warnings: () => warn.mock.calls.map((call) => call.at(-1)) });
}

/** Runs an app in a process of its own, which is killed when the test ends. */
export async function launch(app: URL, options = {}, env = {}) {
  const args = ["--import", "tsx", LAUNCHER, app.href, JSON.stringify({ port: 0, ...options })];
  const child = spawn(process.execPath, args, { env: { ...process.env, ...env } });
  const exited = once(child, "exit");
  const kill = () => {
    child.kill("SIGKILL");
    return exited;
  };
  onTestFinished(kill);
  let output = "";
  const url = await new Promise<string>((resolve, reject) => {
    const read = (chunk) => {
      output += chunk;
      const found = /^serving (\S+)\n/m.exec(output);
      if (found) resolve(found[1]);
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    exited.then(() => reject(new Error(`The app ended:\n${output}`)));
  });
  return { child, url, port: Number(new URL(url).port), exited, kill, output: () => output };
}

export function isAlive(pid: number) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
