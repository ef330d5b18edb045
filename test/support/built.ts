// A test file that imports this is in the `package` tier, which brings the build up to date before it runs.
import { execSync } from "node:child_process";
import { join } from "node:path";
import { root } from "./tiers.ts";

export const dist = join(root, "dist");

/** With these, tsx ignores the checkout's `paths`, so that "toolips" means the build. */
export const builtEnvironment = { TSX_TSCONFIG_PATH: join(root, "test/support/tsconfig.built.json") };

export function setup() {
  execSync("npm run --silent build -- --if-stale", { cwd: root, stdio: "inherit" });
}
