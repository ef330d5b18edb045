import { setTimeout } from "node:timers/promises";
import type { ComboboxData } from "../../browser/widgets/combobox.ts";
import {
  type ComponentModifier,
  div,
  input,
  label,
  p,
  type Servable,
  type ViewProps,
  view,
} from "../../components/index.ts";
import { island } from "../../server/index.ts";
import { combobox as code } from "../islands.generated.ts";
import { LONGEST_SEARCH } from "../matching.ts";
import { canClear, chosenOf, type State } from "./choice.ts";
import { linkToForm } from "./form-link.ts";
import { rules } from "./look.ts";
import { type Answer, answerOf, isNamed, type Option, search } from "./options.ts";
import type { AnyProps, ComboboxProps, ComboboxTexts } from "./props.ts";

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

function noteOn(answer: Answer | undefined, hasFailed: boolean, texts: ComboboxTexts): string {
  if (!answer) return hasFailed ? texts.failed : "";
  return answer.isCut ? texts.more : answer.options.length === 0 ? texts.noMatch : "";
}

/**
 * A field in which the visitor types to find one of many options.
 *
 * @example
 * Combobox({ label: "City", options: findCities, value: state.city, onChange: (city) => { state.city = city; } });
 * Form({ schema, onSubmit }, Combobox({ name: "city", label: "City", options: findCities }));
 */
export const Combobox = view<AnyProps>("ui.Combobox", (props, self) => {
  const { options, onChange, onClear, disabled, hint } = props;
  const state = self.state<State>({ typed: null, picked: null, isOpen: false, openings: 0 });
  const texts = { ...TEXTS, ...props.texts };
  const [outer, hintId, errorId] = [self.id("combobox"), self.id("hint"), self.id("error")];
  const form = linkToForm(self, state, outer);
  const chosen = chosenOf(props, state, form?.initial);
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
  const pick = async ({ value, label }: Option, cm: ComponentModifier): Promise<void> => {
    close();
    state.picked = { value, label };
    if (value !== chosen?.value) await onChange?.(value, cm);
    await form?.edited(cm);
  };
  /** The visitor has left the field. Text that names one option chooses it, and any other gives way to the choice. */
  const leave = async (cm: ComponentModifier): Promise<unknown> => {
    const [wasTyping, hasFailed] = [state.typed !== null, load?.error];
    close();
    if (!wasTyping) return;
    if (query === "") {
      if (!chosen || !canClear(props)) return;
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
    "aria-required": props.required || undefined,
    "aria-invalid": form?.error ? true : undefined,
    "aria-describedby": [form?.error && errorId, hint && hintId].filter(Boolean).join(" ") || undefined,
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
      id: outer,
      class: ["ui-combobox", form && "ui-field", props.class].flat(),
      style: rules,
      island: behaviour({ text: chosen?.label ?? "", answered, isAsked, longest: LONGEST_SEARCH }),
    },
    label({ id: self.id("label"), class: "ui-label", for: self.id("field"), text: props.label }),
    hint ? p({ id: hintId, class: "ui-hint" }, hint) : null,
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
    form && p({ id: errorId, class: "ui-error", "aria-live": "polite", text: form.error }),
    div({
      class: "ui-unseen",
      role: "status",
      text:
        state.typed === null && !load?.error ? "" : note || (answer && texts.found(answer.options.length)),
    }),
  );
}) as unknown as <Value = string | number>(props: ViewProps<ComboboxProps<Value>>) => Servable;
