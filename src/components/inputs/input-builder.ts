import { describe, ToolipsError } from "../../base/error.ts";
import type { Builder } from "../element/builder.ts";
import { type Component, readArguments } from "../element/component.ts";
import { isProps, type PropValues } from "../element/props.ts";

/** Makes an element and gives the props that it is to have. `name` is its name, from the argument or `id`. */
type Make<T extends string, P> = (props: P, name: string | undefined) => [Component<T>, PropValues];

/** Makes a builder that takes what a tag's builder takes, with props of its own. */
export function inputBuilder<T extends string, P extends object>(make: Make<T, P>): Builder<T, P> {
  return (...values: unknown[]) => {
    const named = typeof values[0] === "string" ? values.splice(0, 1) : [];
    const given = isProps(values[0]) ? (values.shift() as PropValues) : {};
    const name = named[0] || given.id;
    const [element, props] = make(given as P, name == null || name === "" ? undefined : `${name}`);
    readArguments(element, [...named, props, ...values]);
    return element;
  };
}

/** The error for a value that a browser would silently replace. */
export function badValue(input: string, allowed: string, value: unknown): ToolipsError {
  return new ToolipsError("BAD_VALUE", `${input} takes ${allowed}, but ${describe(value)} came.`);
}
