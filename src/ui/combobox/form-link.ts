// Makes a combobox that has a name a field of the Form around it.
import { type ComponentModifier, ToolipsError, type ViewSelf } from "../../components/index.ts";
import { enrol, Initial, Scope } from "../form/controls.ts";
import { valueAt } from "../form/paths.ts";
import { readChoice, type State } from "./choice.ts";
import type { AnyProps } from "./props.ts";

export interface FormLink {
  readonly initial: AnyProps["value"];
  readonly error: string | undefined;
  /** Has the form check again after a choice, for which the browser fires no `input`. */
  edited(cm: ComponentModifier): Promise<void>;
}

/** `outer` is the name of the combobox's outermost element. */
export function linkToForm(self: ViewSelf<AnyProps>, state: State, outer: string): FormLink | undefined {
  const { name } = self.props;
  const scope = self.use(Scope);
  if (!scope) {
    if (name === undefined) return undefined;
    const why = `The Combobox ${JSON.stringify(name)} has a name, so it must be inside a Form. Elsewhere, give it value and onChange.`;
    throw new ToolipsError("BAD_OPTION", why);
  }
  self.onMount(() =>
    enrol(scope, outer, {
      get props() {
        const { name, value, required, disabled } = self.props;
        const own = value && typeof value === "object" ? value.value : value;
        return name === undefined ? undefined : { name, value: own, required, disabled };
      },
      held: {
        read: (initial) => readChoice(self.props, state, initial as AnyProps["value"]),
        reset: () => Object.assign(state, { typed: null, picked: null }),
      },
    }),
  );
  if (name === undefined) return undefined;
  const error = scope.state.errors[name];
  return {
    initial: valueAt(self.use(Initial), name) as AnyProps["value"],
    error: typeof error === "string" ? error : undefined,
    edited: (cm) => scope.edited(cm, self.id("field")),
  };
}
