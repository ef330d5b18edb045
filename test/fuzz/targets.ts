import type { Grammar } from "./inputs.ts";
import { SERVER_TARGETS } from "./server-targets.ts";
import { TEXT_TARGETS } from "./text-targets.ts";

export interface Target {
  readonly grammar: Grammar;
  /** May throw a ToolipsError. Anything else that it throws is a find. */
  run(input: string): unknown;
  /** The size that inputs are pumped to, if a limit keeps them under the default. */
  readonly largest?: number;
}

export const TARGETS = { ...TEXT_TARGETS, ...SERVER_TARGETS };
