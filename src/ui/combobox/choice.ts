// What a combobox has chosen, and what a Form reads of that.
import type { Reading } from "../form/reading.ts";
import { isNamed, type Option, optionOf } from "./options.ts";
import type { AnyProps } from "./props.ts";

export interface State {
  /** What has been typed since the last choice. */
  typed: string | null;
  /** The visitor's last choice, or "none" once it is taken back. */
  picked: Option | "none" | null;
  /** A function is asked only while the list is in use, and anew each time, since its data may have changed. */
  isOpen: boolean;
  openings: number;
}

export const canClear = ({ onChange, onClear, name, value }: AnyProps): boolean =>
  !onChange || !!onClear || (name !== undefined && value === undefined);

/** `initial` is what a Form has for the field. */
export function chosenOf(props: AnyProps, { picked }: State, initial: AnyProps["value"]): Option | undefined {
  const { options, onChange, value = initial } = props;
  const own = picked === "none" ? undefined : (picked ?? undefined);
  if (picked !== null && (!onChange || props.value === undefined)) return own;
  if (value == null || typeof value === "object") return value ? optionOf(value) : undefined;
  const known = Array.isArray(options) ? options.map(optionOf).find((one) => one.value === value) : undefined;
  return known ?? (own?.value === value ? own : value === "" ? undefined : { value, label: `${value}` });
}

/** The browser sends only text, so the value is the server's own note of the choice. */
export function readChoice(props: AnyProps, state: State, initial: AnyProps["value"]): Reading {
  const { options } = props;
  const chosen = chosenOf(props, state, initial);
  const text = state.typed?.trim();
  if (text === "" && canClear(props)) return { value: undefined };
  const isUnsettled = text && !(chosen && isNamed(chosen, text));
  const isWithdrawn =
    chosen &&
    chosen.value !== chosenOf(props, { ...state, picked: null }, initial)?.value &&
    Array.isArray(options) &&
    !options.map(optionOf).some(({ value, disabled }) => value === chosen.value && !disabled);
  return isUnsettled || isWithdrawn ? { value: undefined, problem: "choose" } : { value: chosen?.value };
}
