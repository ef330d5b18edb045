import type { StandardSchemaV1 } from "@standard-schema/spec";
import {
  type Child,
  div,
  fieldset,
  input,
  label,
  legend,
  options,
  type Props,
  p,
  type Servable,
  select,
  span,
  ToolipsError,
  textarea,
  view,
} from "../../components/index.ts";
import { enrol, Initial, Scope } from "./controls.ts";
import { formLook } from "./look.ts";
import { valueAt } from "./paths.ts";
import type { FieldName, FieldProps } from "./props.ts";
import { optionsOf, takesMany, textOf, typeOf } from "./reading.ts";

const TYPES =
  "text textarea email password search tel url color number range date time datetime-local month checkbox radio select file hidden".split(
    " ",
  );

function checkProps(props: FieldProps): void {
  const type = typeOf(props);
  const takesOptions = /^(select|radio|checkbox)$/.test(type);
  const why =
    (!(typeof props.name === "string" && props.name) && "needs a name") ||
    (!TYPES.includes(type) && `has the type "${type}". The types are ${TYPES.join(", ")}`) ||
    (/^(select|radio)$/.test(type) && !Array.isArray(props.options) && "needs a list as its options") ||
    (props.options && !takesOptions && 'has options, so its type must be "select", "radio" or "checkbox"');
  if (why) throw new ToolipsError("BAD_OPTION", `The Field ${JSON.stringify(props.name ?? "")} ${why}.`);
}

/** The control of a field that has only one. */
function controlOf(props: FieldProps, attributes: Props<"input">, value: unknown): Child {
  const type = typeOf(props);
  const text = type === "file" ? undefined : textOf(value, type);
  const shared = { ...attributes, class: "ui-input" };
  if (type === "checkbox") return input({ checked: value === true, ...attributes, type });
  if (type === "range") return input({ ...attributes, type, value: text || undefined });
  if (type === "textarea")
    return textarea({ rows: props.rows ?? 4, ...(shared as Props<"textarea">), value: text });
  if (type !== "select")
    return input({ step: type === "number" ? "any" : undefined, ...shared, type, value: text });
  const { placeholder, ...own } = shared;
  const all = optionsOf(props.options).map((option) => `${option.value}`);
  const chosen = [value]
    .flat()
    .map((one) => `${one ?? ""}`)
    .filter((one) => all.includes(one));
  // With no empty option, a browser would choose the first for the user.
  const needsBlank = !takesMany(props) && !all.includes("") && (chosen.length === 0 || placeholder != null);
  return select(
    { ...(own as Props<"select">), value: takesMany(props) ? chosen : (chosen[0] ?? "") },
    needsBlank && options({ value: "", label: `${placeholder ?? ""}` }),
    options(props.options ?? []),
  );
}

const FieldView = view<FieldProps>("ui.Field", (props, self) => {
  checkProps(props);
  const { label: caption, hint, options: choices, class: extra, error: given, value: own, ...others } = props;
  const { type: _type, rows: _rows, key: _key, ...rest } = others as typeof others & { key?: unknown };
  const type = typeOf(props);
  const scope = self.use(Scope);
  const [outer, hintId, errorId] = [self.id("field"), self.id("hint"), self.id("error")];
  if (scope) self.onMount(() => enrol(scope, outer, self));
  const value = own ?? valueAt(self.use(Initial), props.name);
  if (type === "hidden")
    return input({ id: outer, type, name: props.name, value: scope ? undefined : textOf(value, type) });

  const found = scope?.state.errors[props.name];
  const error = (typeof found === "string" && found) || given || undefined;
  const id = `${rest.id ?? self.id("control")}`;
  const aria = {
    "aria-invalid": error ? true : undefined,
    "aria-describedby":
      [error && errorId, hint && hintId, rest["aria-describedby"]].filter(Boolean).join(" ") || undefined,
  };
  // These have no read-only state of their own.
  const isLocked = rest.readonly && /^(select|radio|checkbox|range|color|file)$/.test(type);
  const attributes = { ...rest, ...(isLocked && { readonly: undefined, disabled: true }), ...aria, id };
  const root = { id: outer, class: ["ui-field", extra].flat(), style: formLook };
  const help = hint ? p({ id: hintId, class: "ui-hint" }, hint) : null;
  const message = p({ id: errorId, class: "ui-error", "aria-live": "polite", text: error });

  if (choices && type !== "select") {
    const chosen = [value ?? []].flat().map(String);
    const boxes = optionsOf(choices).map((option, at) =>
      label(
        { key: option.value, class: "ui-choice" },
        input({
          ...attributes,
          id: `${id}-${at}`,
          type: type as "radio",
          value: option.value,
          checked: chosen.includes(`${option.value}`),
          disabled: attributes.disabled || option.disabled,
          // On a checkbox it would ask for that very box.
          required: type === "radio" && rest.required,
          autofocus: at === 0 && rest.autofocus,
        }),
        option.label,
      ),
    );
    return fieldset(
      { ...root, role: type === "radio" ? "radiogroup" : undefined },
      legend({ class: "ui-label" }, caption),
      help,
      div({ class: "ui-choices" }, boxes),
      message,
    );
  }
  const control = controlOf(props, attributes, value);
  if (type === "checkbox")
    return div(root, label({ class: "ui-choice", for: id }, control, span({}, caption)), help, message);
  return div(root, caption ? label({ class: "ui-label", for: id }, caption) : null, help, control, message);
});

/**
 * A control with its label and its error. Name a schema's type to have the name checked.
 *
 * @example
 * Field({ name: "born", label: "Date of birth", type: "date" });
 * Field<typeof schema>({ name: "size", label: "Size", options: ["S", "M", "L"] });
 */
export const Field = FieldView as unknown as <Schema extends StandardSchemaV1 = StandardSchemaV1>(
  props: FieldProps<FieldName<Schema>> & { key?: string | number | bigint | null | undefined },
) => Servable;
