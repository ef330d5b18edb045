import { ToolipsError } from "../../base/error.ts";
import { sheet } from "../css/sheet.ts";
import { style } from "../css/style.ts";
import type { Props } from "../element/attribute-types.ts";
import type { Builder } from "../element/builder.ts";
import { Component } from "../element/component.ts";
import { modelIn } from "../events/model-prop.ts";
import { INPUT_ATTRIBUTE } from "../html/facts.ts";
import { badValue, inputBuilder } from "./input-builder.ts";
import type { LabelProps } from "./labelled.ts";

/**
 * Something to choose: a value that is its own label, or a value with a label.
 *
 * @example
 * const sizes: Choice[] = ["S", { value: "m", label: "Medium" }];
 */
export type Choice = string | number | { value: string | number; label?: string; disabled?: boolean };

/**
 * Choices under a heading, in a `select`.
 *
 * @example
 * const fruit: ChoiceGroup = { label: "Fruit", options: ["Fig", "Plum"] };
 */
export interface ChoiceGroup {
  label: string;
  options: readonly Choice[];
  disabled?: boolean;
}

function read(choice: Choice, input: string): { value: string; text: string; disabled?: boolean } {
  const { value, label, disabled } =
    typeof choice === "object" && choice !== null
      ? choice
      : ({ value: choice } as Exclude<Choice, string | number>);
  if (typeof value === "string" || typeof value === "number") {
    return { value: `${value}`, text: label ?? `${value}`, disabled };
  }
  throw badValue(input, "strings, numbers or { value, label } as choices", choice);
}

/**
 * The children of a `select`.
 *
 * @example
 * select("size", { value: "m" }, options("s", "m", { value: "l", label: "Large" }));
 */
export function options(
  ...choices: (Choice | ChoiceGroup | readonly (Choice | ChoiceGroup)[])[]
): Component<"option" | "optgroup">[] {
  return choices.flat().map((choice) => {
    if (typeof choice === "object" && choice !== null && "options" in choice) {
      const { label, disabled } = choice;
      return new Component("optgroup", { label, disabled }, options(choice.options));
    }
    return new Component("option", read(choice, "options"));
  });
}

/**
 * The props of `buttonSelect`.
 *
 * @example
 * const layout: ButtonSelectProps = { options: ["List", "Grid"], value: "List" };
 */
export type ButtonSelectProps = Props<"fieldset"> &
  LabelProps & {
    options: readonly Choice[];
    /** The value that is chosen. Default: none. */
    value?: string | number | null | undefined;
    required?: boolean;
  };

const GROUP = `[${INPUT_ATTRIBUTE}=buttons]`;
const LOOK = sheet(
  style(`:where(${GROUP}:not([hidden]))`, {
    display: "flex",
    flexWrap: "wrap",
    gap: "0.25em",
    margin: 0,
    padding: 0,
    border: 0,
  }),
  style(`:where(${GROUP}>legend)`, { padding: "0 0 0.25em" }),
  style(`:where(${GROUP}>label)`, {
    position: "relative",
    padding: "0.3em 0.8em",
    border: "1px solid GrayText",
    borderRadius: "0.4em",
  }),
  style(`:where(${GROUP}>label:has(:checked))`, { background: "SelectedItem", color: "SelectedItemText" }),
  style(`:where(${GROUP}>label:has(:focus-visible))`, {
    outline: "2px solid CanvasText",
    outlineOffset: "1px",
  }),
  style(`:where(${GROUP}>label:has(:disabled))`, { opacity: 0.5 }),
  style(`${GROUP}>label>input`, {
    position: "absolute",
    inset: 0,
    width: "100%",
    height: "100%",
    margin: 0,
    opacity: 0,
  }),
);

/**
 * A row of buttons of which one is chosen. They are radio buttons, so the arrow keys move the choice.
 *
 * @example
 * buttonSelect("view", { label: "View", options: ["List", "Grid"], value: "List" });
 */
export const buttonSelect: Builder<"fieldset", ButtonSelectProps> = inputBuilder(
  ({ label, options: choices, value, required, name: fieldName, ...props }: ButtonSelectProps, id) => {
    const name = fieldName ?? id;
    if (name === undefined) {
      throw new ToolipsError(
        "BAD_NAME",
        'buttonSelect needs a name, as in buttonSelect("view", { options }).',
      );
    }
    if (!Array.isArray(choices)) throw badValue("buttonSelect", "a list as its options", choices);
    const all = choices.map((choice) => read(choice, "buttonSelect"));
    const shown = modelIn(props)?.shown ?? value;
    const chosen = shown == null ? undefined : all.find((choice) => choice.value === `${shown}`);
    const buttons = all.map((choice) => {
      const { value, text, disabled } = choice;
      const radio = { type: "radio", name, value, checked: choice === chosen, disabled, required };
      return new Component("label", { key: value }, new Component("input", radio), text);
    });
    return [
      new Component("fieldset", label ? new Component("legend", { text: label }) : null, buttons).extend({
        css: LOOK.carried,
      }),
      { role: "radiogroup", ...props, value: chosen?.value ?? "", [INPUT_ATTRIBUTE]: "buttons" },
    ];
  },
);
