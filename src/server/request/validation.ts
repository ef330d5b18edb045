import type { StandardSchemaV1 } from "@standard-schema/spec";
import { describe, ToolipsError } from "../../base/error.ts";
import { ignore, isThenable } from "../../base/promises.ts";
import { type FieldIssue, HttpError } from "../response/http-error.ts";

/** What `c.arg` reads a value with: `Number`, `Boolean`, `String`, a function that throws, or a Standard Schema. */
export type ArgType = StandardSchemaV1 | ((text: string) => unknown);

/** The value that an `ArgType` gives. */
export type ArgValue<T> = T extends StandardSchemaV1
  ? StandardSchemaV1.InferOutput<T>
  : T extends (text: string) => infer Value
    ? Value
    : never;

/** An issue repeats the keys above its field, which the sender chose. */
const [mostIssues, longestField] = [20, 1000];

export async function validate(value: unknown, schema: StandardSchemaV1 | undefined): Promise<unknown> {
  if (schema === undefined) return value;
  if (!schema?.["~standard"]) {
    throw new ToolipsError(
      "BAD_SCHEMA",
      `Got ${describe(schema)} as a schema. Pass a Standard Schema, such as Zod's.`,
    );
  }
  return unwrap(await schema["~standard"].validate(value), []);
}

export function readArg(name: string, values: readonly string[], type: ArgType): unknown {
  const [text] = values;
  if ("~standard" in type) {
    const result = type["~standard"].validate(values.length > 1 ? values : text);
    if (!isThenable(result)) return unwrap(result, [name]);
    result.then(undefined, ignore);
    throw new ToolipsError(
      "ASYNC_SCHEMA",
      `c.arg(${describe(name)}) got an asynchronous schema. Pass a synchronous one, and await other checks afterwards.`,
    );
  }
  const refuse = (message: string) => invalid([{ field: name, message }]);
  if (text === undefined) throw refuse("is missing");
  if (type === Number) {
    if (/^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(text.trim()) && Number.isFinite(+text))
      return +text;
    throw refuse(`must be a number, not ${describe(text)}`);
  }
  if (type === Boolean) {
    if (/^(?:|true|1|on|yes)$/i.test(text)) return true;
    if (/^(?:false|0|off|no)$/i.test(text)) return false;
    throw refuse(`must be true or false, not ${describe(text)}`);
  }
  try {
    return type(text);
  } catch (error) {
    throw error instanceof HttpError ? error : refuse(`cannot be ${describe(text)}`);
  }
}

function unwrap(result: StandardSchemaV1.Result<unknown>, prefix: readonly string[]): unknown {
  if (!result.issues) return result.value;
  throw invalid(
    result.issues.slice(0, mostIssues).map(({ message, path = [] }) => ({
      field: [...prefix, ...path.map((part) => String(typeof part === "object" ? part.key : part))]
        .join(".")
        .slice(0, longestField),
      message,
    })),
  );
}

function invalid(issues: readonly FieldIssue[]): HttpError {
  const text = issues.map(({ field, message }) => (field ? `${field}: ${message}` : message)).join("; ");
  return new HttpError(400, text, { code: "INVALID_INPUT", issues });
}
