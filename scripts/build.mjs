// Builds `dist`: the browser clients first, since the source imports them, and the playground last, since
// it imports the built package.
import { execSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";

// npm also runs this when a project depends on an installed copy's folder, which is built and has no source.
if (existsSync("src")) {
  await (await import("./bundle-clients.mjs")).bundleClients();
  rmSync("dist", { recursive: true, force: true });
  execSync("tsc -p tsconfig.build.json", { stdio: "inherit" });
  await (await import("./build-playground.mjs")).buildPlayground();
}
