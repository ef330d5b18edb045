// Turns what the browser sent for a field into its value. The props that the server rendered decide what may come.
import type { Choice, ChoiceGroup } from "../../components/index.ts";
import type { EventUpload } from "../../session/index.ts";
import type { FieldProps, FieldType, FormTexts } from "./props.ts";

export interface Option {
  readonly value: string | number;
  readonly label: string;
  readonly disabled: boolean | undefined;
}

export interface Reading {
  readonly value: unknown;
  /** Set for what no browser would have sent. */
  readonly problem?: keyof FormTexts;
}

export function typeOf({ type, options }: FieldProps): FieldType {
  return type ?? (options ? "select" : "text");
}

/** Whether the field's value is a list. */
export function takesMany(props: FieldProps): boolean {
  const type = typeOf(props);
  return type === "checkbox" ? props.options !== undefined : /^(select|file)$/.test(type) && !!props.multiple;
}

export function optionsOf(choices: readonly (Choice | ChoiceGroup)[] = [], disabled?: boolean): Option[] {
  return choices.flatMap((choice) => {
    if (typeof choice !== "object") return { value: choice, label: `${choice}`, disabled };
    if ("options" in choice) return optionsOf(choice.options, choice.disabled);
    return {
      value: choice.value,
      label: choice.label ?? `${choice.value}`,
      disabled: disabled || choice.disabled,
    };
  });
}

/** Whether the user cannot change the field, so that its value is the server's. */
export function isFixed(props: FieldProps): boolean {
  return !!(props.disabled || props.readonly) || props.type === "hidden";
}

/** A value as its field shows it. A Date is shown, and read, in UTC. */
export function textOf(value: unknown, type: FieldType): string {
  if (!(value instanceof Date)) return `${value ?? ""}`;
  const length = type === "date" ? 10 : type === "month" ? 7 : 16;
  return Number.isNaN(+value) ? "" : value.toISOString().slice(0, length);
}

const NUMBER = /^-?(\d+(\.\d+)?|\.\d+)(e[+-]?\d+)?$/i;
const MOMENTS: Partial<Record<FieldType, RegExp>> = {
  date: /^\d{4}-\d\d-\d\d$/,
  month: /^\d{4}-\d\d$/,
  "datetime-local": /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d{1,3})?)?$/,
  time: /^\d\d:\d\d(:\d\d(\.\d{1,3})?)?$/,
};

function readMoment(type: FieldType, text: string, initial: unknown): Reading {
  const full = type === "time" ? `2000-01-01T${text}` : text;
  const date = new Date(full.includes("T") ? `${full}Z` : full);
  // A Date takes the 31st of February for a day in March.
  if (!MOMENTS[type]?.test(text) || Number.isNaN(+date) || !date.toISOString().startsWith(full))
    return { value: undefined, problem: "invalid" };
  if (!(initial instanceof Date)) return { value: text };
  // What the field is too coarse to show is kept.
  return { value: textOf(initial, type) === text ? initial : date };
}

function readChoices(props: FieldProps, sent: readonly string[], initial: unknown): Reading {
  const had = new Set([initial].flat().map(String));
  const texts = new Set(sent);
  const options = optionsOf(props.options);
  // A browser sends nothing for a disabled option, even one that is chosen.
  const staysChosen = takesMany(props) || texts.size === 0;
  const chosen = options
    .filter(({ value, disabled }) =>
      disabled ? had.has(`${value}`) && (staysChosen || texts.has(`${value}`)) : texts.has(`${value}`),
    )
    .map(({ value }) => value);
  for (const text of ["", ...chosen]) texts.delete(`${text}`);
  if (texts.size > 0 || (sent.length > 1 && !takesMany(props)))
    return { value: undefined, problem: "choose" };
  return { value: takesMany(props) ? [...new Set(chosen)] : chosen[0] };
}

export function readField(props: FieldProps, sent: readonly string[], initial: unknown): Reading {
  const type = typeOf(props);
  const [text = ""] = sent;
  if (isFixed(props)) return { value: initial };
  if (props.options && /^(select|radio|checkbox)$/.test(type)) return readChoices(props, sent, initial);
  if (type === "checkbox") return { value: sent.length > 0 };
  if (type in MOMENTS) return text === "" ? { value: undefined } : readMoment(type, text, initial);
  if (type !== "number" && type !== "range") return { value: text };
  if (text === "") return { value: undefined };
  return NUMBER.test(text) && Number.isFinite(+text)
    ? { value: +text }
    : { value: undefined, problem: "invalid" };
}

/** Standard Files, which is what schemas know. Their bytes stay on the disk until they are read. */
export async function readFiles(props: FieldProps, uploads: readonly EventUpload[]): Promise<Reading> {
  // Not every runtime has this.
  const { openAsBlob } = process.getBuiltinModule("node:fs");
  const fileOf = async (upload: EventUpload): Promise<File> => {
    const content =
      upload.path && typeof openAsBlob === "function" ? await openAsBlob(upload.path) : await upload.bytes();
    return new File([content as BlobPart], upload.name, { type: upload.type });
  };
  const files = await Promise.all(uploads.filter(({ field }) => field === props.name).map(fileOf));
  return { value: takesMany(props) ? files : files[0] };
}
