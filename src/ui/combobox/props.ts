import type { Child, ComponentModifier } from "../../components/index.ts";
import type { WidgetProps } from "../widget.ts";
import type { ComboboxOption, OptionSource } from "./options.ts";

/**
 * All that a combobox says by itself.
 *
 * @example
 * const german: Partial<ComboboxTexts> = { noMatch: "Keine Treffer" };
 */
export interface ComboboxTexts {
  searching: string;
  noMatch: string;
  more: string;
  failed: string;
  found(count: number): string;
}

/**
 * The props of `Combobox`.
 *
 * @example
 * const props: ComboboxProps = { label: "Fruit", options: ["Fig", "Plum"], onChange: (fruit, cm) => cm.log(fruit) };
 */
export interface ComboboxProps<Value = string> extends WidgetProps {
  label: string;
  /** Makes it a field of the `Form` around it, whose schema gets the chosen value under this name. */
  name?: string | undefined;
  /** In a `Form`, refuses a submit with no choice. */
  required?: boolean | undefined;
  /** A line of help below the label. */
  hint?: Child;
  /** All options, or a function that gives those for what has been typed. */
  options:
    | readonly ComboboxOption<Value>[]
    | ((
        query: string,
        signal: AbortSignal,
      ) => readonly ComboboxOption<Value>[] | PromiseLike<readonly ComboboxOption<Value>[]>);
  /** The first choice, and with `onChange`, the choice at all times. Give a label too if a function has the options. */
  value?: NoInfer<Value | "" | { value: Value; label: string }> | null | undefined;
  /** Gets the value of an option that was offered. */
  onChange?: ((value: NoInfer<Value>, cm: ComponentModifier) => unknown) | undefined;
  /** Lets the visitor take the choice back, by emptying the field. */
  onClear?: ((cm: ComponentModifier) => unknown) | undefined;
  placeholder?: string | undefined;
  disabled?: boolean | undefined;
  texts?: Partial<ComboboxTexts> | undefined;
}

export type AnyProps = ComboboxProps<string | number> & { options: OptionSource };
