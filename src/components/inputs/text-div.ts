import { sheet } from "../css/sheet.ts";
import { style } from "../css/style.ts";
import type { Props } from "../element/attribute-types.ts";
import type { Builder } from "../element/builder.ts";
import { inputBuilder } from "./input-builder.ts";
import { type LabelProps, labelled } from "./labelled.ts";

/**
 * The props of `textDiv`. `value` and `text` mean the same.
 *
 * @example
 * const note: TextDivProps = { label: "Note", placeholder: "Write here" };
 */
export type TextDivProps = Props<"div"> & LabelProps & { value?: string | undefined; placeholder?: string };

const EDITOR = "[role=textbox][contenteditable=plaintext-only]";
const LOOK = sheet(
  style(`:where(${EDITOR})`, {
    minWidth: "12em",
    padding: "0.2em 0.4em",
    border: "1px solid GrayText",
    whiteSpace: "pre-wrap",
  }),
  style(`:where(${EDITOR}:empty)::before`, { content: "attr(aria-placeholder)", color: "GrayText" }),
);

/**
 * Plain text of any length, in an element that grows with it. Read it with `value` and `caret`.
 *
 * @example
 * textDiv("note", { label: "Note", text: "Dear diary" }).on("input", (cm) => cm.log(cm.get("note").caret));
 */
export const textDiv: Builder<"div", TextDivProps> = inputBuilder(
  ({ label, value, placeholder, ...props }: TextDivProps) => [
    labelled("div", label).extend({ css: LOOK.carried }),
    {
      contenteditable: "plaintext-only",
      role: "textbox",
      "aria-multiline": true,
      "aria-label": label,
      "aria-placeholder": placeholder,
      text: value,
      ...props,
    },
  ],
);
