import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { builtEnvironment, dist } from "../support/built.ts";
import { launch, root } from "./support.ts";

/** Runs the built command, in the checkout or in a project, which gets a link to the package. */
export function toolips(args, cwd = root, env = {}) {
  const modules = join(cwd, "node_modules");
  if (!existsSync(modules)) {
    mkdirSync(modules);
    symlinkSync(root, join(modules, "toolips"), "junction");
  }
  return launch(process.execPath, [join(dist, "cli/bin.js"), ...args], cwd, { ...builtEnvironment, ...env });
}
