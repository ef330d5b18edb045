import { ToolipsError } from "../../base/error.ts";
import type { Value } from "./operations.ts";

const VALUE: unique symbol = Symbol.for("toolips.reference");

/**
 * Something that the browser reads when a client callback runs. It has no value on the server: pass it
 * to the modifier as it is, or join it to text with `` cl.text`Hi ${reference}` ``.
 *
 * @example
 * textbox("who").onClient("input", (cl) => cl.setText("echo", cl.get("who").value));
 */
export class Reference {
  /** @internal */
  readonly [VALUE]: Value;

  /** References come from `cl.get` and `cl.text`. What they hold is private to toolips. */
  constructor(value: string | object) {
    this[VALUE] = value as Value;
  }

  [Symbol.toPrimitive](): never {
    return this.toString();
  }

  toJSON(): never {
    return this.toString();
  }

  toString(): never {
    throw new ToolipsError(
      "BAD_REFERENCE",
      // biome-ignore lint/suspicious/noTemplateCurlyInString: the advice shows a template
      "A reference is read in the browser, so it has no text here. Pass it as it is, or join it with cl.text`Hi ${reference}`.",
    );
  }
}

/** What a reference stands for, or `undefined` for any other value. */
export function referenceValue(value: unknown): Value | undefined {
  return typeof value === "object" && value !== null ? (value as Reference)[VALUE] : undefined;
}
