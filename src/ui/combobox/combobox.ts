import { setTimeout } from "node:timers/promises";
import type { ComboboxData } from "../../browser/widgets/combobox.ts";
import {
  type ComponentModifier,
  div,
  input,
  label,
  type Servable,
  type ViewProps,
  view,
} from "../../components/index.ts";
import { island } from "../../server/index.ts";
import { combobox as code } from "../islands.generated.ts";
import { LONGEST_SEARCH } from "../matching.ts";
import type { WidgetProps } from "../widget.ts";
import { rules } from "./look.ts";
import {
  type Answer,
  answerOf,
  type ComboboxOption,
  isNamed,
  type Option,
  type OptionSource,
  optionOf,
  search,
} from "./options.ts";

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

type AnyProps = ComboboxProps<string | number> & { options: OptionSource };

interface State {
  /** What has been typed since the last choice. */
  typed: string | null;
  /** The visitor's last choice, or "none" once it is taken back. */
  picked: Option | "none" | null;
  /** A function is asked only while the list is in use, and anew each time, since its data may have changed. */
  isOpen: boolean;
  openings: number;
}

const TEXTS: ComboboxTexts = {
  searching: "Searching…",
  noMatch: "No matches",
  more: "Type to see more",
  failed: "The options could not be loaded.",
  found: (count) => (count === 1 ? "1 option" : `${count} options`),
};

/** How long typing must rest before a function is asked, in milliseconds. */
const PAUSE = 150;

const behaviour = island<ComboboxData>(code);

function chosenOf({ value, options, onChange }: AnyProps, { picked }: State): Option | undefined {
  const own = picked === "none" ? undefined : (picked ?? undefined);
  if (picked !== null && (!onChange || value === undefined)) return own;
  if (value == null || typeof value === "object") return value ? optionOf(value) : undefined;
  const known = Array.isArray(options) ? options.map(optionOf).find((one) => one.value === value) : undefined;
  return known ?? (own?.value === value ? own : value === "" ? undefined : { value, label: `${value}` });
}

function noteOn(answer: Answer | undefined, hasFailed: boolean, texts: ComboboxTexts): string {
  if (!answer) return hasFailed ? texts.failed : "";
  return answer.isCut ? texts.more : answer.options.length === 0 ? texts.noMatch : "";
}

/**
 * A field in which the visitor types to find one of many options.
 *
 * @example
 * Combobox({ label: "City", options: findCities, value: state.city, onChange: (city) => { state.city = city; } });
 */
export const Combobox = view<AnyProps>("ui.Combobox", (props, self) => {
  const { options, onChange, onClear, disabled } = props;
  const state = self.state<State>({ typed: null, picked: null, isOpen: false, openings: 0 });
  const texts = { ...TEXTS, ...props.texts };
  const chosen = chosenOf(props, state);
  const query = state.typed?.trim() ?? "";
  const isAsked = typeof options === "function";
  const find = async (signal: AbortSignal): Promise<Answer> =>
    isAsked ? answerOf(await options(query, signal), query) : search(options, query);
  // The pause is here and not in the browser, so that no keystroke can arrive after the choice that followed it.
  const load =
    isAsked && state.isOpen
      ? self.load("options", [query, state.openings], (signal) =>
          query ? setTimeout(PAUSE, signal, { signal }).then(find) : find(signal),
        )
      : undefined;
  const answer = isAsked ? (load?.loading || load?.error ? undefined : load?.value) : search(options, query);
  const note = noteOn(answer, !!load?.error, texts);

  const open = (typed: string | null): void => {
    Object.assign(state, { typed, isOpen: true, openings: state.openings + Number(!state.isOpen) });
  };
  const close = (): void => {
    Object.assign(state, { typed: null, isOpen: false });
  };
  const pick = ({ value, label }: Option, cm: ComponentModifier): unknown => {
    close();
    state.picked = { value, label };
    return value === chosen?.value || onChange?.(value, cm);
  };
  /** The visitor has left the field. Text that names one option chooses it, and any other gives way to the choice. */
  const leave = async (cm: ComponentModifier): Promise<unknown> => {
    const [wasTyping, hasFailed] = [state.typed !== null, load?.error];
    close();
    if (!wasTyping) return;
    if (query === "") {
      if (!chosen || (onChange && !onClear)) return;
      state.picked = "none";
      return onClear?.(cm);
    }
    if (hasFailed || (chosen && isNamed(chosen, query))) return;
    // The wait keeps the choice ahead of whatever the visitor does next, such as saving.
    const named = (answer ?? (await find(cm.signal))).options.filter(
      (one) => !one.disabled && isNamed(one, query),
    );
    return named.length === 1 && pick(named[0] as Option, cm);
  };

  const field = input({
    id: self.id("field"),
    name: "",
    type: "text",
    class: "ui-input",
    role: "combobox",
    value: state.typed ?? chosen?.label ?? "",
    placeholder: props.placeholder,
    disabled,
    autocomplete: "off",
    spellcheck: false,
    "aria-autocomplete": "list",
    "aria-expanded": false,
    "aria-controls": self.id("list"),
  });
  if (!disabled) {
    field.on("input", (cm) => open(cm.event.value.slice(0, LONGEST_SEARCH)));
    field
      .on("ui:open", () => open(null))
      .on("ui:leave", leave)
      .on("ui:cancel", close);
  }
  const answered = answer || load?.error ? query : null;
  return div(
    {
      class: ["ui-combobox", props.class].flat(),
      style: rules,
      island: behaviour({ text: chosen?.label ?? "", answered, isAsked, longest: LONGEST_SEARCH }),
    },
    label({ id: self.id("label"), class: "ui-label", for: self.id("field"), text: props.label }),
    div(
      { class: "ui-combobox-field" },
      field,
      div(
        { class: "ui-combobox-popup", popover: "manual" },
        div(
          {
            id: self.id("list"),
            class: "ui-combobox-list",
            role: "listbox",
            tabindex: -1,
            "aria-labelledby": self.id("label"),
          },
          answer?.options.map((option) =>
            div({
              // A click finds its option by this name, however the list has changed since.
              id: self.id(`option-${Buffer.from(`${option.value}`).toString("base64url")}`),
              class: ["ui-combobox-option", option.value === chosen?.value && "ui-chosen"],
              role: "option",
              "aria-disabled": option.disabled || undefined,
              text: option.label,
              onclick: !disabled && !option.disabled && ((cm: ComponentModifier) => pick(option, cm)),
            }),
          ),
        ),
        note && div({ key: "note", class: "ui-combobox-note", text: note }),
        div({ key: "wait", class: "ui-combobox-wait", text: texts.searching }),
      ),
    ),
    div({
      class: "ui-unseen",
      role: "status",
      text:
        state.typed === null && !load?.error ? "" : note || (answer && texts.found(answer.options.length)),
    }),
  );
}) as unknown as <Value = string | number>(props: ViewProps<ComboboxProps<Value>>) => Servable;
