import { messageOf } from "../../base/error.ts";
import { ToolipsError } from "../../components/index.ts";
import type { Outcome } from "./worker.ts";

function uncloneable(name: string, part: string, options?: ErrorOptions): ToolipsError {
  const message = `The ${part} of the job "${name}" cannot be copied between threads. Use plain data, as for structuredClone.`;
  return new ToolipsError("JOB_NOT_CLONEABLE", message, options);
}

/** Explains why the pool itself rejected a job. */
export function poolFailure(name: string, cause: unknown): ToolipsError {
  if ((cause as Error | undefined)?.name === "DataCloneError")
    return uncloneable(name, "arguments", { cause });
  const message = `The thread of the job "${name}" died: ${messageOf(cause)}`;
  return new ToolipsError("JOB_THREAD_DIED", message, { cause });
}

/** A job's result, or its failure thrown as an error of this thread. */
export function unwrap(outcome: Outcome, name: string, path: string): unknown {
  if (outcome.kind === "value") return outcome.value;
  if (outcome.kind === "uncloneable") throw uncloneable(name, "result");
  if (outcome.kind === "unknown") {
    const known = outcome.names.join(", ") || "none";
    throw new ToolipsError("JOB_UNKNOWN", `${path} exports no function "${name}". Its functions: ${known}.`);
  }
  const { kind, ...fields } = outcome;
  const cause = Object.assign(new Error(), fields);
  throw kind === "threw"
    ? new ToolipsError("JOB_FAILED", `The job "${name}" threw: ${cause.message}`, { cause })
    : new ToolipsError("JOB_MODULE", `Jobs cannot load ${path}: ${cause.message}`, { cause });
}
