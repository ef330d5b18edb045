import type { StandardSchemaV1 } from "@standard-schema/spec";
import {
  type Child,
  type ComponentModifier,
  div,
  form,
  p,
  type Servable,
  ToolipsError,
  view,
} from "../../components/index.ts";
import { island } from "../../server/index.ts";
import type { UploadOptions } from "../../session/index.ts";
import { form as code } from "../islands.generated.ts";
import { check, type Problems, TEXTS } from "./checking.ts";
import { type Control, controlsIn, type FormScope, Initial, Scope } from "./controls.ts";
import { formLook } from "./look.ts";
import { valueAt } from "./paths.ts";
import type { FormProps, FormRefusal } from "./props.ts";
import { textOf, typeOf } from "./reading.ts";

/** A submit that follows a successful one this closely, with no edit between, is a double click. In milliseconds. */
const DOUBLE_CLICK = 500;

/** None of it is what the user typed, so no password is saved with the page. */
interface State {
  /** The messages that show at fields, by name, and those that show above the form. */
  errors: Record<string, string>;
  general: string[];
  /** The fields that the user has left or submitted. */
  visited: string[];
  /** Messages that only a submit can renew: those of `onSubmit`, and those about files. An edit drops its field's. */
  standing: Record<string, string>;
  /** True from a successful submit until the next edit. */
  isDone: boolean;
}

const guard = island(code);

function refusalOf(outcome: unknown): Problems {
  const { errors, error } = Object(outcome) as FormRefusal;
  const entries = [...Object.entries(typeof errors === "object" ? { ...errors } : {}), ["", error]];
  return new Map(
    entries.filter((entry): entry is [string, string] => typeof entry[1] === "string" && entry[1] !== ""),
  );
}

function focusOn(cm: ComponentModifier, { elements, tabs }: Control): void {
  const usable = elements.filter((one) => one.name && one.get("disabled") === undefined);
  const { name } = usable.find(({ checked }) => checked) ?? usable[0] ?? {};
  for (const tab of tabs) if (tab && cm.has(tab)) cm.trigger(tab);
  if (name) cm.focus(name);
}

function putBack(cm: ComponentModifier, { name, field, held, elements }: Control, initial: unknown): void {
  held?.reset();
  const value = field?.value ?? valueAt(initial, name);
  const texts = [value].flat().map((one) => textOf(one, field ? typeOf(field) : "text"));
  for (const element of held ? [] : elements) {
    const type = element.get("type") ?? "";
    if (!element.name || element.tag === "button" || /^(hidden|submit|button)$/.test(type)) continue;
    if (/^(checkbox|radio)$/.test(type))
      cm.setValue(element.name, value === true || texts.includes(element.value));
    else
      cm.setValue(element.name, element.tag === "select" ? texts : type === "file" ? "" : (texts[0] ?? ""));
  }
}

const FormView = view<FormProps>("ui.Form", (props, self) => {
  if (!props.schema?.["~standard"] || typeof props.onSubmit !== "function") {
    const why = "Form needs a Standard Schema, such as Zod's, as its schema, and a function as its onSubmit.";
    throw new ToolipsError("BAD_OPTION", why);
  }
  const state = self.state<State>({ errors: {}, general: [], visited: [], standing: {}, isDone: false });
  const { scope, last } = self.local(() => ({
    scope: { state, fields: new Map(), edited: (cm, target) => review(cm, "input", target) } as FormScope,
    last: { at: Number.NEGATIVE_INFINITY, sent: "" },
  }));
  const [id, summary] = [props.id ?? self.id("form"), self.id("errors")];
  const controlsOf = (cm: ComponentModifier): Control[] => controlsIn(cm.get(id), scope);
  const isFile = ({ field }: Control): boolean => field?.type === "file";

  /** Shows the problems of the fields that were visited, and gives the others. */
  function show(controls: readonly Control[], problems: Problems): Problems {
    const names = controls.flatMap(({ field }) => (field && field.type !== "hidden" ? field.name : []));
    const shown = names.filter((name) => problems.has(name) && state.visited.includes(name));
    for (const name of Object.keys(state.errors)) if (!shown.includes(name)) delete state.errors[name];
    for (const name of shown) state.errors[name] = problems.get(name) as string;
    return new Map([...problems].filter(([name]) => !names.includes(name)));
  }

  async function review(
    cm: ComponentModifier,
    type = cm.event.type,
    target = cm.event.target,
  ): Promise<void> {
    // A Combobox's `onChange` may have taken the form off the page.
    if (!cm.has(id)) return;
    const controls = controlsOf(cm);
    const control = controls.find(({ elements }) => target && elements.some(({ name }) => name === target));
    if (type === "input") {
      state.isDone = false;
      if (control) delete state.standing[control.name];
    } else if (!control || state.isDone) return;
    else if (!state.visited.includes(control.name)) state.visited.push(control.name);
    if (state.visited.length === 0) return;
    const { problems } = await check(self.props, controls, cm.event);
    for (const { name } of controls.filter(isFile)) problems.delete(name);
    show(controls, new Map([...Object.entries(state.standing), ...problems]));
  }

  async function submit(cm: ComponentModifier): Promise<void> {
    const { props } = self;
    const sent = props.reset ? "" : JSON.stringify(cm.event.form);
    if (state.isDone && sent === last.sent && performance.now() - last.at < DOUBLE_CLICK) return;
    const controls = controlsOf(cm);
    const verdict = await check(props, controls, cm.event);
    const isValid = verdict.problems.size === 0;
    const problems = isValid ? refusalOf(await props.onSubmit(verdict.values, cm)) : verdict.problems;
    const isDone = problems.size === 0;
    const stands = ([name]: [string, string]): boolean =>
      isValid || controls.some((one) => one.name === name && isFile(one));
    if (isDone) Object.assign(last, { at: performance.now(), sent });
    // `onSubmit` may have taken the form off the page, as by closing its dialog.
    if (!cm.has(id) || self.signal.aborted) return;
    state.isDone = isDone;
    state.visited = isDone ? [] : controls.map(({ name }) => name);
    state.standing = Object.fromEntries([...problems].filter(stands));
    state.general = [...show(controls, problems)].map(([name, text]) =>
      name && !isValid ? `${name}: ${text}` : text,
    );
    const present = controlsOf(cm);
    const first = present.find(({ name, field }) => problems.has(name) && field?.type !== "hidden");
    if (isDone && props.reset) for (const control of present) putBack(cm, control, self.props.initial);
    else if (first) focusOn(cm, first);
    else if (!isDone) cm.focus(summary);
  }

  const upload: UploadOptions = {
    ...props.upload,
    onFailure(cm, failure) {
      if (failure.code !== "UPLOAD_CANCELLED") {
        state.general = [failure.message];
        cm.focus(summary);
      }
      return self.props.upload?.onFailure?.(cm, failure);
    },
  };

  async function submitOrTell(cm: ComponentModifier): Promise<void> {
    try {
      await submit(cm);
    } catch (error) {
      // The failure takes this callback's changes back, so the user is told in a turn of its own.
      cm.page.update((later) => {
        if (self.signal.aborted) return;
        state.general = [self.props.texts?.failed ?? TEXTS.failed];
        later.focus(summary);
      });
      throw error;
    }
  }

  return form(
    {
      id,
      class: ["ui-form", props.class].flat(),
      style: formLook,
      // Before the page is live, a GET would put a password into the address.
      method: "post",
      novalidate: true,
      "aria-label": props.label,
      island: guard(),
    },
    div(
      // If it could take the focus while it is empty, a dialog would begin there.
      {
        id: summary,
        class: "ui-form-errors",
        role: "alert",
        tabindex: state.general.length > 0 ? -1 : undefined,
      },
      state.general.map((text) => p({ text })),
    ),
    // These listen here so that the form is busy only with a submit.
    div({ class: "ui-form-content" }, Scope.provide(scope, Initial.provide(props.initial, props.children)))
      .on("input", (cm) => review(cm), { debounce: 200 })
      .on("focusout", (cm) => review(cm)),
  ).on("submit", submitOrTell, { whileBusy: "drop", upload });
});

/**
 * A form that is checked by a schema, and shows each error at its `Field`.
 *
 * @example
 * Form(
 *   { schema: z.object({ name: z.string().min(1, "Give a name.") }), onSubmit: ({ name }) => save(name) },
 *   Field({ name: "name", label: "Name" }),
 *   Button({ type: "submit", text: "Save" }),
 * );
 */
export const Form = FormView as unknown as <Schema extends StandardSchemaV1>(
  props: FormProps<Schema> & { key?: string | number | bigint | null | undefined },
  ...children: Child[]
) => Servable;
