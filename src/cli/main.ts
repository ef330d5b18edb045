import { codeOf, describe, nearest } from "../base/error.ts";
import { ownFolder, readManifest } from "../extensions/project/dependency.ts";
import { type Command, columns, helpOf, readGiven, usageError } from "./command.ts";
import { build } from "./commands/build.ts";
import { dev } from "./commands/dev.ts";
import { create } from "./commands/new.ts";
import { playground } from "./commands/playground.ts";
import { routes } from "./commands/routes.ts";
import { start } from "./commands/start.ts";
import { problemOf, showProblem } from "./problem.ts";

const COMMANDS = new Map<string, Command>(
  Object.entries({ new: create, dev, start, build, routes, playground }),
);

function overview(): string {
  const rows = [...COMMANDS].map(([name, { argument = "", summary }]) => [`${name} ${argument}`, summary]);
  return `Usage: toolips <command> [options]\n\n${columns(rows, "  ")}\n\nSee toolips <command> --help for its options, and toolips --version.`;
}

/** Runs a command line, and gives whether it goes on serving. */
async function run([name = "--help", ...args]: string[]): Promise<boolean> {
  if (name === "help" && args[0]) return run([args[0], "--help"]);
  const command = COMMANDS.get(name);
  if (/^(--help|-h|help)$/.test(name)) console.log(overview());
  else if (name === "--version" || name === "-v")
    console.log(readManifest(ownFolder(), "package.json").version);
  else if (!command) {
    throw usageError(
      `There is no command ${describe(name)}. Did you mean ${nearest(name, COMMANDS.keys())}? See toolips --help.`,
    );
  } else if (args.includes("--help") || args.includes("-h")) console.log(helpOf(name, command));
  else {
    await command.run(readGiven(name, command, args));
    return command.serves === true;
  }
  return false;
}

/** The `toolips` command. It exits with 2 for a mistake in the command line, and with 1 for any other failure. */
export async function main(args: string[]): Promise<void> {
  try {
    if (await run(args)) return;
  } catch (error) {
    console.error(`toolips: ${showProblem(problemOf(error))}`);
    process.exitCode = codeOf(error) === "USAGE" ? 2 : 1;
  }
  // Output to a pipe may still be on its way.
  await Promise.all(
    [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))),
  );
  process.exit();
}
