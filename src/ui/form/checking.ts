// From an event's form data to the schema's verdict.
import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { PageEvent } from "../../components/index.ts";
import type { Control } from "./controls.ts";
import { valueAt, withValue } from "./paths.ts";
import type { FormProps, FormTexts } from "./props.ts";
import { isFixed, type Reading, readField, readFiles } from "./reading.ts";

export const TEXTS: FormTexts = {
  required: "Fill this in.",
  choose: "Choose one of the options.",
  invalid: "This is not valid.",
  failed: "Something went wrong. Please try again.",
};

/** The first message for each path. That of the whole form is under "". */
export type Problems = Map<string, string>;

export interface Verdict {
  /** The schema's output. It counts only if there are no problems. */
  readonly values: unknown;
  readonly problems: Problems;
}

async function read(
  { name, field, held, isOff }: Control,
  initial: unknown,
  event: PageEvent,
): Promise<Reading> {
  const own = field?.value ?? valueAt(initial, name);
  const sent = event.form[name];
  if (isOff) return { value: own };
  if (!field) return { value: sent };
  if (held && !isFixed(field)) return held.read(own);
  if (field.type === "file" && !isFixed(field)) return readFiles(field, event.files);
  return readField(field, [sent ?? []].flat(), own);
}

function problemsOf({ issues = [] }: StandardSchemaV1.Result<unknown>, names: ReadonlySet<string>): Problems {
  const problems: Problems = new Map();
  for (const { message, path = [] } of issues) {
    const keys = path.map((part) => String(typeof part === "object" ? part.key : part));
    // An issue with `tags.2` belongs to the field `tags`.
    const paths = keys.map((_, at) => keys.slice(0, at + 1).join("."));
    const name = paths.findLast((one) => names.has(one)) ?? keys.join(".");
    if (!problems.has(name)) problems.set(name, message);
  }
  return problems;
}

const isEmpty = (value: unknown): boolean =>
  value === undefined || value === "" || value === false || (Array.isArray(value) && value.length === 0);

export async function check(
  props: FormProps,
  controls: readonly Control[],
  event: PageEvent,
): Promise<Verdict> {
  const texts = { ...TEXTS, ...props.texts };
  const readings = new Map<string, Reading>();
  // Where a Field and another control share a name, the Field's checks hold.
  for (const control of [...controls.filter(({ field }) => !field), ...controls.filter(({ field }) => field)])
    readings.set(control.name, await read(control, props.initial, event));
  const names = new Set(readings.keys());
  const validate = (leftOut: readonly string[]) => {
    let input: unknown = { ...props.initial };
    for (const [name, { value }] of readings)
      input = withValue(
        input,
        name.replace(/\[\]$/, "").split("."),
        leftOut.includes(name) ? undefined : value,
      );
    return props.schema["~standard"].validate(input);
  };

  let result = await validate([]);
  let problems = problemsOf(result, names);
  // An empty text that the schema refuses may be one that it does not need, as with an optional address.
  const blanks = [...problems].filter(([name]) => readings.get(name)?.value === "");
  if (blanks.length > 0) {
    result = await validate(blanks.map(([name]) => name));
    problems = problemsOf(result, names);
    for (const [name, message] of blanks) if (problems.has(name)) problems.set(name, message);
  }
  for (const { name, field, isOff } of controls) {
    const { value, problem } = readings.get(name) as Reading;
    const isMissing = field?.required && !isOff && !isFixed(field) && isEmpty(value);
    // What a schema says of a missing value is about types, while its word on an empty text is the author's.
    if (problem) problems.set(name, texts[problem]);
    else if (isMissing && (value === undefined || !problems.has(name))) problems.set(name, texts.required);
  }
  return { values: result.issues ? undefined : result.value, problems };
}
