import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { Child, Choice, ChoiceGroup, ComponentModifier, Props } from "../../components/index.ts";
import type { UploadOptions } from "../../session/index.ts";
import type { WidgetProps } from "../widget.ts";

/**
 * The names that a schema's fields can have: its keys, and paths below them.
 *
 * @example
 * const name: FieldName<typeof schema> = "address.city";
 */
export type FieldName<Schema extends StandardSchemaV1> =
  unknown extends StandardSchemaV1.InferInput<Schema> ? string : PathsIn<StandardSchemaV1.InferInput<Schema>>;

type PathsIn<Values> = Values extends unknown
  ? {
      [Key in keyof Values & string]-?:
        | Key
        | (NonNullable<Values[Key]> extends object ? `${Key}.${string}` : never);
    }[keyof Values & string]
  : never;

/**
 * What `onSubmit` returns to refuse the values.
 *
 * @example
 * const refusal: FormRefusal = { errors: { name: "That name is taken." } };
 */
export interface FormRefusal<Schema extends StandardSchemaV1 = StandardSchemaV1> {
  /** A message for each field that is at fault. */
  errors?: { [Name in FieldName<Schema>]?: string | false | null | undefined } | undefined;
  /** A message about the whole form. */
  error?: string | null | undefined;
}

/**
 * The messages that do not come from the schema.
 *
 * @example
 * const texts: Partial<FormTexts> = { required: "Bitte ausfüllen." };
 */
export interface FormTexts {
  /** For an empty field that is `required`. */
  required: string;
  /** For an option that is not on offer. */
  choose: string;
  /** For a number or a date that is none. */
  invalid: string;
  /** For an `onSubmit` that has thrown. */
  failed: string;
}

/** A callback may end in any expression, such as a call on `cm`. Only `errors` and `error` mean something. */
type Outcome<Schema extends StandardSchemaV1> =
  // biome-ignore lint/suspicious/noConfusingVoidType: a function with no return statement must fit
  void | null | string | number | boolean | (object & FormRefusal<Schema> & { then?: undefined });

/**
 * The props of `Form`.
 *
 * @example
 * const props: FormProps<typeof schema> = { schema, onSubmit: (values) => save(values) };
 */
export interface FormProps<Schema extends StandardSchemaV1 = StandardSchemaV1> extends WidgetProps {
  schema: Schema;
  /** What the fields show at first. A key that has no field reaches the schema as it is. */
  initial?:
    | {
        [Key in keyof StandardSchemaV1.InferInput<Schema>]?:
          | StandardSchemaV1.InferInput<Schema>[Key]
          | null
          | undefined;
      }
    | undefined;
  /** Runs with the schema's output once all is valid. */
  onSubmit: (
    values: StandardSchemaV1.InferOutput<Schema>,
    cm: ComponentModifier,
  ) => Outcome<Schema> | PromiseLike<Outcome<Schema>>;
  children?: Child;
  /** The form's name, for a button outside it: `Button({ type: "submit", form: id })`. */
  id?: string | undefined;
  /** Names the form for screen readers. */
  label?: string | undefined;
  /** Puts the fields back to `initial` after a submit that was not refused. */
  reset?: boolean | undefined;
  /** Limits and progress for the form's files. */
  upload?: UploadOptions | undefined;
  texts?: Partial<FormTexts> | undefined;
}

/**
 * The kinds of `Field`.
 *
 * @example
 * const type: FieldType = "date";
 */
export type FieldType =
  | "text"
  | "textarea"
  | "email"
  | "password"
  | "search"
  | "tel"
  | "url"
  | "color"
  | "number"
  | "range"
  | "date"
  | "time"
  | "datetime-local"
  | "month"
  | "checkbox"
  | "radio"
  | "select"
  | "file"
  | "hidden";

/**
 * The props of `Field`. Those of an `input`, such as `placeholder`, go to its control.
 *
 * @example
 * const props: FieldProps = { name: "size", label: "Size", options: ["S", "M", "L"] };
 */
export interface FieldProps<Name extends string = string>
  extends WidgetProps,
    Omit<Props<"input">, "name" | "type" | "value" | "class" | "children" | "text" | "key"> {
  name: Name;
  label?: Child;
  /** Default: "select" with `options`, and otherwise "text". */
  type?: FieldType | undefined;
  /** The choices of a select, of radio buttons or of several checkboxes. */
  options?: readonly (Choice | ChoiceGroup)[] | undefined;
  /** A line of help below the label. */
  hint?: Child;
  /** Takes the place of the form's `initial`. */
  value?: unknown;
  /** An error to show, for a field outside a `Form`. */
  error?: string | false | null | undefined;
  /** The height of a textarea, in lines. */
  rows?: number | undefined;
}
