import { execFile } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";

/** How long an install may take, in milliseconds. With no prebuilt binary at hand, it compiles SQLite. */
export const INSTALL_TIME = 600_000;

/** Installs an example's own packages if it has none yet. They appear at once and whole, or not at all. */
export async function installPackages(example: string): Promise<void> {
  const modules = join(example, "node_modules");
  if (existsSync(modules)) return;
  mkdirSync(join(example, ".toolips"), { recursive: true });
  const stage = mkdtempSync(join(example, ".toolips", "install-"));
  try {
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
    rmSync(stage, { recursive: true, force: true, maxRetries: 3 });
  }
}
