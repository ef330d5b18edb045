// What a form offers now, in the order of the page. It is read from the server's copy of the page.
import { type ComponentModifier, context, type ElementView } from "../../components/index.ts";
import type { FieldProps } from "./props.ts";
import type { Reading } from "./reading.ts";

/** The value of a field that keeps it on the server, as a Combobox does. */
export interface HeldValue {
  read(initial: unknown): Reading;
  reset(): void;
}

interface Member {
  /** Its newest props, or nothing while it is no field. */
  readonly props: FieldProps | undefined;
  readonly held?: HeldValue;
}

/** What a Form and its Fields share. It is one object for the form's life, so that a Field runs only for its own error. */
export interface FormScope {
  readonly state: { errors: Record<string, string> };
  /** Each field, by the name of its outermost element. */
  readonly fields: Map<string, Member>;
  /** Does what an `input` event on that element would. */
  edited(cm: ComponentModifier, target: string): Promise<void>;
}

/** Adds a field to its form. The result takes it out again. */
export function enrol({ fields }: FormScope, outer: string, member: Member): () => unknown {
  fields.set(outer, member);
  return () => fields.get(outer) === member && fields.delete(outer);
}

export const Scope = context<FormScope | undefined>(undefined);
export const Initial = context<unknown>(undefined);

/** A Field, or some other control with a name. */
export interface Control {
  readonly name: string;
  readonly field: FieldProps | undefined;
  readonly held?: HeldValue | undefined;
  /** The `input`, `select` and `textarea` elements that make it up. */
  readonly elements: readonly ElementView[];
  /** The tabs whose panels hide it, outermost first. */
  readonly tabs: readonly string[];
  /** Whether a `fieldset` around it is disabled. */
  readonly isOff: boolean;
}

const isEntry = ({ tag }: ElementView): boolean => /^(input|select|textarea)$/.test(tag);
const entriesIn = (element: ElementView): ElementView[] =>
  isEntry(element) ? [element] : element.children.flatMap(entriesIn);

export function controlsIn(
  element: ElementView,
  scope: FormScope,
  tabs: readonly string[] = [],
  isOff = false,
): Control[] {
  const { props: field, held } = scope.fields.get(element.name ?? "") ?? {};
  if (field) return [{ name: field.name, field, held, elements: entriesIn(element), tabs, isOff }];
  const isDisabled = isOff || element.get("disabled") !== undefined;
  const name = isEntry(element)
    ? (element.get("name") ?? element.name)
    : /^button$|-/.test(element.tag) && element.get("name");
  if (name) return [{ name, field, elements: [element], tabs, isOff: isDisabled }];
  const isHiddenPanel = element.get("role") === "tabpanel" && element.get("hidden") !== undefined;
  const inner = isHiddenPanel ? [...tabs, element.get("aria-labelledby") ?? ""] : tabs;
  return element.children.flatMap((child) => controlsIn(child, scope, inner, isDisabled));
}
