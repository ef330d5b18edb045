import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { describe, ToolipsError } from "../../base/error.ts";
import { projectFiles } from "../../extensions/index.ts";
import { ownFolder, readManifest } from "../../extensions/project/dependency.ts";
import { type Command, usageError } from "../command.ts";
import { api } from "../templates/api.ts";
import { staticSite } from "../templates/static.ts";
import type { Template } from "../templates/template.ts";
import { udp } from "../templates/udp.ts";
import { web } from "../templates/web.ts";

const TEMPLATES = new Map<string, Template>(Object.entries({ web, static: staticSite, api, udp }));

/** Packages at the versions that this release of toolips was tested with. */
function versionsOf(names: readonly string[]): Record<string, string> {
  const { dependencies, devDependencies } = readManifest(ownFolder(), "package.json");
  return Object.fromEntries(
    names.map((name) => [name, dependencies?.[name] ?? devDependencies?.[name] ?? "latest"]),
  );
}

export const create: Command = {
  summary: "Write a new project in a folder of that name.",
  argument: "NAME",
  flags: { template: [[...TEMPLATES.keys()].join("|"), "What to start from. Default: web."] },
  async run({ argument, flags }) {
    if (!argument) throw usageError("toolips new needs a name for the project's folder: toolips new my-app.");
    const template = TEMPLATES.get(flags.template ?? "web");
    if (!template) {
      throw usageError(
        `There is no template ${describe(flags.template)}. There are: ${[...TEMPLATES.keys()].join(", ")}.`,
      );
    }
    const folder = resolve(argument);
    if (existsSync(folder) && (!statSync(folder).isDirectory() || readdirSync(folder).length > 0)) {
      throw new ToolipsError(
        "FOLDER_TAKEN",
        `${folder} already exists, and was left as it is. Choose another name.`,
      );
    }
    const files = projectFiles({
      name: basename(folder),
      files: template.files,
      dependencies: versionsOf(template.dependencies ?? []),
      devDependencies: versionsOf(["vitest", ...(template.devDependencies ?? [])]),
      scripts: { test: "vitest run", ...template.scripts },
    });
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text, { flag: "wx" });
    }
    const shown = /^[\w./-]+$/.test(argument) ? argument : JSON.stringify(argument);
    console.log(`Wrote ${folder}. Next:\n\n  cd ${shown}\n  npm install\n  npm run dev`);
    console.log("\nOnce installed, the manual is in node_modules/toolips/docs. Begin with tutorial.md.");
  },
};
