// The inputs that are one `input` element.
import type { Props } from "../element/attribute-types.ts";
import type { Builder } from "../element/builder.ts";
import type { PropValues } from "../element/props.ts";
import { INPUT_ATTRIBUTE } from "../html/facts.ts";
import { badValue, inputBuilder } from "./input-builder.ts";
import { type LabelProps, labelled } from "./labelled.ts";

/**
 * The props of an `input` element, and a label.
 *
 * @example
 * const city: InputProps = { label: "City", required: true };
 */
export type InputProps = Props<"input"> & LabelProps;

type Own<Changed> = {
  [Name in keyof InputProps as Exclude<Name, keyof Changed>]: InputProps[Name];
} & Changed;
type Day = string | Date | null | undefined;

/**
 * The props of `dateInput`. A `Date` stands for its day in UTC.
 *
 * @example
 * const arrival: DateInputProps = { label: "Arrival", min: new Date() };
 */
export type DateInputProps = Own<{ value?: Day; min?: Day; max?: Day }>;

/** A field is sent with its form under its own name, unless it has a `name` prop. */
function field<P extends LabelProps>(
  type: string,
  adjust?: (props: Omit<P, "label">) => PropValues,
): Builder<"input", P> {
  return inputBuilder(({ label, ...props }: P, name) => {
    const all: PropValues = { type, name, ...props, ...adjust?.(props) };
    const element = labelled("input", label);
    return [INPUT_ATTRIBUTE in all ? element.extend({ needsClient: true }) : element, all];
  });
}

/**
 * A line of text. Give `type` for an e-mail address, a URL or a search.
 *
 * @example
 * textbox("city", { label: "City", value: "Oslo" }).on("change", (cm) => cm.log(cm.event.value));
 */
export const textbox: Builder<"input", InputProps> = field("text");

/**
 * A line of text that shows as dots.
 *
 * @example
 * password("secret", { label: "Password", autocomplete: "current-password" });
 */
export const password: Builder<"input", InputProps> = field("password");

/**
 * A number. Its value reads as text, and is `""` while the field holds no number.
 *
 * @example
 * numberInput("guests", { label: "Guests", min: 1, max: 8, value: 2 });
 */
export const numberInput: Builder<"input", InputProps> = field("number");

/**
 * A tick box, with its label after it. Read it with `checked`.
 *
 * @example
 * checkbox("news", { label: "Send me news", checked: true });
 */
export const checkbox: Builder<"input", InputProps> = field("checkbox");

function dayText(day: Day): string | null {
  if (day == null || day === "") return null;
  const date = day instanceof Date ? day : new Date(`${day}T00:00Z`);
  const text = Number.isNaN(date.getTime()) ? "" : date.toISOString().slice(0, 10);
  if (/^\d{4}-/.test(text) && (day instanceof Date || day === text)) return text;
  throw badValue("dateInput", 'a Date or a day such as "2030-01-31"', day);
}

/**
 * A day. Its value reads as `yyyy-mm-dd`.
 *
 * @example
 * dateInput("arrival", { label: "Arrival", min: new Date() });
 */
export const dateInput: Builder<"input", DateInputProps> = field<DateInputProps>("date", (props) => ({
  value: dayText(props.value),
  min: dayText(props.min),
  max: dayText(props.max),
}));

/** Where a browser puts a slider's thumb: within its range, on a step, and by default in the middle. */
function sliderValue(props: InputProps): number {
  const read = (given: unknown, fallback: number): number => {
    const number = given == null || given === "" ? fallback : Number(given);
    if (Number.isFinite(number)) return number;
    throw badValue("rangeSlider", "numbers as its min, max, step and value", given);
  };
  const min = read(props.min, 0);
  const max = Math.max(min, read(props.max, 100));
  const value = Math.max(min, Math.min(max, read(props.value, (min + max) / 2)));
  if (props.step === "any") return value;
  const step = read(props.step, 1);
  if (step <= 0) throw badValue("rangeSlider", 'a step above 0, or "any"', props.step);
  // Twelve digits drop the error of binary fractions, as in 0.1 * 3.
  const exact = (number: number): number => Number(number.toPrecision(12));
  const steps = Math.min(Math.round(exact((value - min) / step)), Math.floor(exact((max - min) / step)));
  return exact(min + steps * step);
}

/**
 * A slider, from 0 to 100 unless `min` and `max` say otherwise.
 *
 * @example
 * rangeSlider("volume", { label: "Volume", max: 11, value: 7 });
 */
export const rangeSlider: Builder<"input", InputProps> = field<InputProps>("range", (props) => ({
  min: props.min ?? 0,
  value: sliderValue(props),
}));

/**
 * A colour. Its value reads as `#rrggbb`.
 *
 * @example
 * colorInput("ink", { label: "Ink", value: "#008080" });
 */
export const colorInput: Builder<"input", InputProps> = field<InputProps>("color", ({ value }) => {
  const color = `${value || "#000"}`.toLowerCase();
  if (!/^#([\da-f]{3}){1,2}$/.test(color)) throw badValue("colorInput", 'a colour such as "#008080"', value);
  return { value: color.length === 4 ? color.replace(/\w/g, "$&$&") : color };
});

/**
 * Records a key press, spelt as `bind` takes it: `"Ctrl+s"`, `"Space"`, `"ArrowUp"`. Tab leaves the field.
 *
 * @example
 * keyInput("shortcut", { label: "Shortcut", value: "Ctrl+k" }).on("change", (cm) => cm.log(cm.event.value));
 */
export const keyInput: Builder<"input", InputProps> = field<InputProps>("text", () => ({
  readonly: true,
  [INPUT_ATTRIBUTE]: "key",
}));
