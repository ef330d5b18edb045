// The inputs that go where the pointer is.

import { sheet } from "../css/sheet.ts";
import { style } from "../css/style.ts";
import type { Props } from "../element/attribute-types.ts";
import type { Builder } from "../element/builder.ts";
import { Component } from "../element/component.ts";
import { isComponent } from "../element/servable.ts";
import { INPUT_ATTRIBUTE } from "../html/facts.ts";
import { inputBuilder } from "./input-builder.ts";

/**
 * The props of `contextMenu` and `cursor`.
 *
 * @example
 * const menu: PointerProps = { label: "Note" };
 */
export type PointerProps = Props<"div"> & {
  /** What a screen reader calls it. */
  label?: string | undefined;
};

const MENU = `[${INPUT_ATTRIBUTE}=menu]`;
const MENU_LOOK = sheet(
  style(MENU, { inset: "auto", margin: 0 }),
  style(`:where(${MENU})`, { padding: "0.25em", border: "1px solid GrayText", borderRadius: "0.4em" }),
  style(`:where(${MENU}>[role=menuitem]:not([hidden]))`, {
    display: "block",
    boxSizing: "border-box",
    width: "100%",
    padding: "0.3em 0.8em",
    border: 0,
    background: "none",
    font: "inherit",
    textAlign: "start",
  }),
  style(`:where(${MENU}>[role=menuitem]:is(:hover,:focus):not(:disabled))`, {
    background: "SelectedItem",
    color: "SelectedItemText",
  }),
);

const emptyMenu = inputBuilder(({ label, ...props }: PointerProps) => [
  new Component("div").extend({ css: MENU_LOOK.carried, needsClient: true }),
  { role: "menu", "aria-label": label, tabindex: -1, ...props, popover: "manual", [INPUT_ATTRIBUTE]: "menu" },
]);

/**
 * A menu for the element that holds it. A right click, the menu key or Shift+F10 opens it; the arrow keys
 * move through its buttons and links; a choice, Escape or a click elsewhere closes it.
 *
 * @example
 * li("note", { text: "Milk" }, contextMenu({ label: "Note" }, button({ text: "Delete" })));
 */
export const contextMenu: Builder<"div", PointerProps> = (...values: unknown[]) => {
  const menu = emptyMenu(...(values as []));
  for (const item of menu.children) {
    if (!isComponent(item) || !/^(a|button)$/.test(item.tag)) continue;
    item.set("role", item.get("role") ?? "menuitem");
    // A button in a form would otherwise submit it.
    if (item.tag === "button") item.set("type", item.get("type") ?? "button");
  }
  return menu;
};

const CURSOR = `[${INPUT_ATTRIBUTE}=cursor]`;
const CURSOR_LOOK = sheet(
  style(CURSOR, { position: "fixed", pointerEvents: "none" }),
  style(`${CURSOR}[value=""]`, { visibility: "hidden" }),
);

/**
 * An element that follows the pointer, and the focus when the keyboard moves it. Its value is `"x,y"` in
 * the viewport, and it fires `input` as it moves.
 *
 * @example
 * cursor("spot", { label: "Pointer" }, "✚").on("input", (cm) => cm.log(cm.event.value), { throttle: 100 });
 */
export const cursor: Builder<"div", PointerProps> = inputBuilder(({ label, ...props }: PointerProps) => [
  new Component("div").extend({ css: CURSOR_LOOK.carried, needsClient: true }),
  {
    ...(label ? { role: "img", "aria-label": label } : { "aria-hidden": true }),
    ...props,
    value: "",
    [INPUT_ATTRIBUTE]: "cursor",
  },
]);
