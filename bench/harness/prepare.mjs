// Puts the peers and a fresh build of toolips where the benchmarks import them from.
import { execSync } from "node:child_process";
import { cpSync, existsSync, rmSync, statSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const bench = fileURLToPath(new URL("..", import.meta.url));
const root = resolve(bench, "..");
const changedAt = (path) => statSync(join(bench, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

export function installPeers() {
  if (changedAt("node_modules/.package-lock.json") >= changedAt("package-lock.json")) return;
  execSync("npm ci --ignore-scripts --no-audit --no-fund --loglevel=error", { cwd: bench, stdio: "inherit" });
}

/** Builds outside `dist`, and outside `bench`, where the peers' dependencies would hide those of toolips. */
async function build() {
  const folder = join(root, "node_modules/.cache/toolips-bench");
  await (await import("../../scripts/bundle-clients.mjs")).bundleClients();
  rmSync(folder, { recursive: true, force: true });
  await (await import("../../scripts/bundle-package.mjs")).bundlePackage(join(folder, "dist"));
  cpSync(join(root, "package.json"), join(folder, "package.json"));
  return folder;
}

function install(name, folder) {
  const link = join(bench, "node_modules", name);
  rmSync(link, { force: true });
  symlinkSync(resolve(folder), link, "junction");
}

/** TOOLIPS_PACKAGE names a package that is built already, to measure instead. */
export async function buildPackage() {
  install("toolips", process.env.TOOLIPS_PACKAGE ?? (await build()));
}

/** The first release, as `toolips-released`. RELEASED_BUILD names a checkout of it that is built already. */
export function buildRelease() {
  const folder = process.env.RELEASED_BUILD ?? join(root, ".toolips/released");
  if (!existsSync(folder)) execSync("bash .ci/build-released", { cwd: root, stdio: ["ignore", 2, 2] });
  install("toolips-released", folder);
}
