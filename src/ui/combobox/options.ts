// Finds the options that a combobox offers for what has been typed.
import { matcher } from "../matching.ts";
import { checkProp } from "../prop-checks.ts";

/**
 * One option of a `Combobox`. Its value is a string or a number, which may stand alone as its own label.
 *
 * @example
 * const oslo: ComboboxOption<number> = { value: 7, label: "Oslo" };
 */
export type ComboboxOption<Value = string> =
  Value | { value: Value; label: string; disabled?: boolean | undefined };

export type Option = Exclude<ComboboxOption<string | number>, string | number>;
type Given = readonly ComboboxOption<string | number>[];
export type OptionSource = Given | ((query: string, signal: AbortSignal) => Given | PromiseLike<Given>);

/** The options for one query. */
export interface Answer {
  query: string;
  options: Option[];
  /** Whether there are more than the list shows. */
  isCut: boolean;
}

const MOST_OPTIONS = 100;

export function optionOf(given: ComboboxOption<string | number>): Option {
  if (typeof given === "string" || typeof given === "number") return { value: given, label: `${given}` };
  const isRight =
    typeof given?.label === "string" && (typeof given.value === "string" || Number.isFinite(given.value));
  checkProp(
    isRight,
    "A Combobox's option",
    given,
    "a string, or { value, label } with a string or number as value",
  );
  return given;
}

export const isNamed = ({ label }: Option, query: string): boolean =>
  label.toLowerCase() === query.toLowerCase();

export function answerOf(given: Given, query: string): Answer {
  checkProp(Array.isArray(given), "A Combobox's options", given, "an array, or a function that gives one");
  const byValue = new Map<string, Option>();
  for (const option of given.map(optionOf))
    if (!byValue.has(`${option.value}`)) byValue.set(`${option.value}`, option);
  const options = [...byValue.values()];
  return { query, options: options.slice(0, MOST_OPTIONS), isCut: options.length > MOST_OPTIONS };
}

/** The options of an array that match: first one of that very name, then those that begin so. */
export function search(all: Given, query: string): Answer {
  if (query === "" || !Array.isArray(all)) return answerOf(all, query);
  const [matches, lower] = [matcher(query), query.toLowerCase()];
  const ranks: Option[][] = [[], [], []];
  for (const option of all.map(optionOf)) {
    if (!matches(option.label)) continue;
    ranks[isNamed(option, query) ? 0 : option.label.toLowerCase().startsWith(lower) ? 1 : 2]?.push(option);
  }
  return answerOf(ranks.flat(), query);
}
