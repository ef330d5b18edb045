import { parseArgs } from "node:util";
import { describe, nearest, ToolipsError } from "../base/error.ts";

/** What a command was given: its one argument, and its flags by name. */
export interface Given {
  readonly argument: string | undefined;
  readonly flags: Readonly<Record<string, string | undefined>>;
}

/** One subcommand of `toolips`. */
export interface Command {
  readonly summary: string;
  /** How the help shows its argument, if it takes one. */
  readonly argument?: string;
  /** Each flag's value as the help shows it, and what it does. One with no value is a switch. */
  readonly flags: Readonly<Record<string, readonly [value: string, help: string]>>;
  /** Whether it goes on serving after `run`. Otherwise the process ends, whatever the app has left open. */
  readonly serves?: boolean;
  run(given: Given): Promise<void>;
}

/** A mistake in the command line, which ends the process with code 2. */
export function usageError(message: string): ToolipsError {
  return new ToolipsError("USAGE", message);
}

/** Lays rows out in columns. */
export function columns(rows: readonly (readonly string[])[], indent = ""): string {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows
    .map((row) => (indent + row.map((cell, at) => cell.padEnd(width(at))).join("  ")).trimEnd())
    .join("\n");
}

export function helpOf(name: string, { summary, argument, flags }: Command): string {
  const rows = Object.entries(flags).map(([flag, [value, help]]) => [`--${flag} ${value}`, help]);
  const usage = ["Usage: toolips", name, argument, rows.length && "[options]"].filter(Boolean).join(" ");
  return [usage, summary, columns(rows, "  ")].filter(Boolean).join("\n\n");
}

/** Reads a command's part of the command line. */
export function readGiven(name: string, command: Command, args: string[]): Given {
  const known = Object.keys(command.flags);
  const isSwitch = (flag: string): boolean => command.flags[flag]?.[0] === "";
  const options = Object.fromEntries(
    known.map((flag) => [flag, { type: isSwitch(flag) ? "boolean" : "string" } as const]),
  );
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });
  const flags: Record<string, string> = {};
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    if (!known.includes(token.name)) {
      const advice = known.length ? `Did you mean --${nearest(token.name, known)}?` : "It takes none.";
      throw usageError(`toolips ${name} has no option ${token.rawName}. ${advice}`);
    }
    if (isSwitch(token.name)) {
      if (token.inlineValue) throw usageError(`--${token.name} takes no value.`);
      flags[token.name] = "true";
      continue;
    }
    if (!token.value || (!token.inlineValue && token.value.startsWith("--"))) {
      throw usageError(`--${token.name} needs a value: --${token.name} ${command.flags[token.name]?.[0]}.`);
    }
    // A flag that takes a list may also be given once for each item.
    const earlier = command.flags[token.name]?.[0].endsWith(",...") ? flags[token.name] : undefined;
    flags[token.name] = earlier ? `${earlier},${token.value}` : token.value;
  }
  const extra = positionals[command.argument ? 1 : 0];
  if (extra !== undefined)
    throw usageError(`toolips ${name} did not expect ${describe(extra)}. See toolips ${name} --help.`);
  return { argument: positionals[0], flags };
}

/** A whole number from a flag or an environment variable, if there is one. */
export function readNumber(
  what: string,
  text: string | undefined,
  least: number,
  most: number,
): number | undefined {
  if (text === undefined) return undefined;
  const number = /^\s*\d+\s*$/.test(text) ? Number(text) : Number.NaN;
  if (number >= least && number <= most) return number;
  throw usageError(`${what} must be a whole number from ${least} to ${most}, but ${describe(text)} came.`);
}
