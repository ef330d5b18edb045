// Which TypeScript there is, and how its language server starts.
import { readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { ToolipsError } from "toolips";
import { moduleFile } from "../places.ts";
import { installed } from "../run/packages.ts";

export interface TypeScript {
  version: string;
  /** The arguments for Node. */
  command: string[];
}

const OLDEST = 5;
const FIRST_WITH_LANGUAGE_SERVER = 7;

/** It is looked for anew each time, so one that is installed while the playground runs is found. */
export function findTypeScript(): TypeScript {
  const found = installed("typescript");
  const advice = `Run npm install --save-dev typescript in ${process.cwd()}, then Restart.`;
  if (found === undefined) {
    throw new ToolipsError("NO_TYPESCRIPT", `Errors, hovers and completions need TypeScript. ${advice}`);
  }
  const folder = realpathSync(found);
  const { version, bin } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const major = Number.parseInt(version, 10);
  if (major >= FIRST_WITH_LANGUAGE_SERVER)
    return { version, command: [join(folder, bin.tsc), "--lsp", "--stdio"] };
  if (major >= OLDEST) return { version, command: [moduleFile("types/older-server"), folder] };
  const why = `Errors, hovers and completions need TypeScript ${OLDEST} or later, and this is ${version}.`;
  throw new ToolipsError("NO_TYPESCRIPT", `${why} ${advice}`);
}
