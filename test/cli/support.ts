import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { expect, onTestFinished } from "vitest";

export const root = resolve(import.meta.dirname, "../..");

/** A folder with these files, whose path has a space and an accent. It is removed with the test. */
export function project(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "my café "));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const write = (path, text) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  };
  for (const entry of Object.entries({ "package.json": '{ "type": "module" }', ...files })) write(...entry);
  return { folder, write };
}

/** Starts a program, which is stopped with the test. */
export function launch(program, args, cwd, env = {}) {
  const child = spawn(program, args, { cwd, env: { ...process.env, PORT: "", HOST: "", ...env } });
  const run = {
    child,
    stdout: "",
    stderr: "",
    ended: once(child, "close").then(([code]) => ({ code, stdout: run.stdout, stderr: run.stderr })),
    /** Waits for the address that the program prints. */
    async url(pattern = /http:\/\/\S+/) {
      await expect
        .poll(() => (child.exitCode === null ? run.stdout : run.stderr), { timeout: 90_000 })
        .toMatch(pattern);
      return pattern.exec(run.stdout)[0];
    },
  };
  for (const stream of ["stdout", "stderr"]) child[stream].on("data", (chunk) => (run[stream] += chunk));
  onTestFinished(async () => {
    child.kill();
    await run.ended;
  });
  return run;
}
