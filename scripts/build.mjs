// Builds `dist`: the browser clients first, since the source imports them, and the playground last, since
// it imports the built package.
import { execSync } from "node:child_process";
import { existsSync, readdirSync, rmSync, statSync } from "node:fs";

/** When anything at or below a path last changed. */
function changedAt(path) {
  const found = statSync(path, { throwIfNoEntry: false });
  const below = found?.isDirectory() ? readdirSync(path).filter((name) => name !== "node_modules") : [];
  return Math.max(found?.mtimeMs ?? 0, ...below.map((name) => changedAt(`${path}/${name}`)));
}

function isWanted() {
  // npm also runs this when a project depends on an installed copy's folder, which is built and has no source.
  if (!existsSync("src")) return false;
  if (!process.argv.includes("--if-stale")) return true;
  // The examples are copied last, so they date a build that has finished.
  const builtAt = changedAt("dist/playground/examples");
  const isStale = ["src", "playground", "scripts", "package-lock.json"].some(
    (path) => changedAt(path) > builtAt,
  );
  if (isStale) console.log("Building...");
  return isStale;
}

if (isWanted()) {
  await (await import("./bundle-clients.mjs")).bundleClients();
  rmSync("dist", { recursive: true, force: true });
  execSync("tsc -p tsconfig.build.json", { stdio: "inherit" });
  await (await import("./bundle-package.mjs")).bundlePackage("dist");
  await (await import("./build-playground.mjs")).buildPlayground();
  (await import("./prune-declarations.mjs")).pruneDeclarations("dist");
  (await import("./built-in-packages.mjs")).writeLicences("dist/vendor/LICENSES.txt");
}
