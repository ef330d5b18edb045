import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

// Read now, since a test may later point TMPDIR at a folder that goes with it.
const TEMPORARY = tmpdir();

export function temporaryFolder() {
  const path = mkdtempSync(join(TEMPORARY, "toolips-engine-"));
  return { path, remove: () => rmSync(path, { recursive: true, force: true, maxRetries: 5 }) };
}

/** Starts a program whose home is `home`. It ends with this process, if not before. */
export function startProgram(command: string, args: string[], home: string, env = {}) {
  const child = spawn(command, args, {
    env: { PATH: process.env.PATH, LANG: "C.UTF-8", HOME: home, TMPDIR: home, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const exited = once(child, "exit");
  const signal = () => child.kill();
  process.once("exit", signal);
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  return {
    /** Waits until `check`, given all output so far, has a result. */
    async until<T>(check: (output: string) => T | Promise<T>): Promise<T> {
      while (child.exitCode === null && child.signalCode === null) {
        const result = await check(output);
        if (result) return result;
        await new Promise((resolve) => setTimeout(resolve, 50));
      }
      throw new Error(`${command} ended:\n${output}`);
    },
    async stop() {
      process.off("exit", signal);
      signal();
      await exited;
    },
  };
}
