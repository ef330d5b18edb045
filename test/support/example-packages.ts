import { execFile } from "node:child_process";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { vi } from "vitest";
import { isAlive } from "./processes.ts";

/** How long an install may take, in milliseconds. With no prebuilt binary at hand, it compiles SQLite. */
export const INSTALL_TIME = 600_000;

/** Makes this process the one that installs, unless a living one already is. */
function claim(lock: string): void {
  if (existsSync(lock) && !isAlive(Number(readFileSync(lock, "utf8")))) rmSync(lock);
  writeFileSync(lock, `${process.pid}`, { flag: "wx" });
}

/** Installs an example's own packages if it has none yet. They appear at once and whole, or not at all. */
export async function installPackages(example: string): Promise<void> {
  const modules = join(example, "node_modules");
  if (existsSync(modules)) return;
  mkdirSync(join(example, ".toolips"), { recursive: true });
  const lock = join(example, ".toolips", "installing");
  await vi.waitFor(() => claim(lock), { timeout: INSTALL_TIME, interval: 250 });
  const stage = mkdtempSync(join(example, ".toolips", "install-"));
  try {
    if (existsSync(modules)) return;
    for (const file of ["package.json", "package-lock.json"])
      copyFileSync(join(example, file), join(stage, file));
    await promisify(execFile)("npm", ["ci", "--ignore-scripts=false", "--no-audit", "--no-fund"], {
      cwd: stage,
      // Without optimising, the compiler takes a fraction of the time, which leaves the cores to other tests.
      env: { ...process.env, CFLAGS: "-O0", CXXFLAGS: "-O0" },
      shell: process.platform === "win32",
      timeout: INSTALL_TIME,
      maxBuffer: 2 ** 26,
    });
    if (!existsSync(modules)) renameSync(join(stage, "node_modules"), modules);
  } finally {
    rmSync(lock, { force: true });
    rmSync(stage, { recursive: true, force: true, maxRetries: 3 });
  }
}
