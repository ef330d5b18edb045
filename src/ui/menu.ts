import { a, button, type Callback, type Child, div, hr, view } from "../components/index.ts";
import { island } from "../server/index.ts";
import { Button, type ButtonProps, icon } from "./button.ts";
import { menu as code } from "./islands.generated.ts";
import { FOCUS, look, PANEL } from "./theme.ts";
import { distinct, type WidgetProps } from "./widget.ts";

/**
 * One choice of a `Menu`: an action or a link.
 *
 * @example
 * const help: MenuItem = { label: "Help", href: "/help" };
 */
export interface MenuItem {
  label: Child;
  onSelect?: Callback | undefined;
  /** A path from the root gets `basePath`. */
  href?: string | undefined;
  disabled?: boolean | undefined;
  /** Shows it as an action that destroys something. */
  danger?: boolean | undefined;
  /** Makes it a switch, which is on or off. */
  checked?: boolean | undefined;
}

/**
 * The props of `Menu`.
 *
 * @example
 * const props: MenuProps = { label: "More", items: [{ label: "Help", href: "/help" }] };
 */
export interface MenuProps extends WidgetProps {
  /** The content of the button. */
  label: Child;
  /** Names a button whose label is only an icon. */
  "aria-label"?: string | undefined;
  /** Empty entries are left out. */
  items: readonly (MenuItem | "separator" | false | null | undefined)[];
  variant?: ButtonProps["variant"];
}

const operate = island(code);

const rules = look({
  ".ui-menu": { display: "inline-block" },
  ".ui-menu-list": {
    ...PANEL,
    minWidth: "11rem",
    maxWidth: "min(22rem, 100vw - 1rem)",
    margin: "auto",
    padding: "0.25rem",
    "> hr": { margin: "0.25rem -0.25rem", border: 0, borderTop: "1px solid var(--ui-line)" },
  },
  ".ui-menu-item": {
    boxSizing: "border-box",
    display: "flex",
    alignItems: "center",
    justifyContent: "space-between",
    gap: "0.75rem",
    width: "100%",
    minHeight: "2.5rem",
    padding: "0.375rem 0.75rem",
    border: 0,
    borderRadius: "calc(var(--ui-radius) * 0.6)",
    background: "none",
    color: "inherit",
    font: "inherit",
    textAlign: "start",
    textDecoration: "none",
    cursor: "pointer",
    ":focus": { background: "var(--ui-subtle)" },
    ":focus-visible": { ...FOCUS, outlineOffset: "-2px" },
    "&.ui-danger": { color: "var(--ui-danger)" },
    "[aria-disabled]": { opacity: 0.55, cursor: "not-allowed" },
  },
});

/**
 * A button that opens a list of actions.
 *
 * @example
 * Menu({ label: "File", items: [{ label: "Save", onSelect: save }, "separator", { label: "Help", href: "/help" }] });
 */
export const Menu = view<MenuProps>("ui.Menu", (props, self) => {
  const [opener, list] = [self.id("button"), self.id("list")];
  const items = props.items.filter((item) => !!item);
  // With its label for a key, a click on an item that has gone meanwhile cannot run another's action.
  const keys = distinct(items.map((item) => (item === "separator" ? "-" : item.label)));
  const itemOf = (
    { label, onSelect, href, disabled, danger, checked }: MenuItem,
    key: string | undefined,
  ) => {
    const shared = {
      key,
      class: ["ui-menu-item", danger && "ui-danger"],
      role: checked === undefined ? "menuitem" : "menuitemcheckbox",
      tabindex: -1,
      "aria-checked": checked,
      "aria-disabled": disabled || undefined,
      onclick: !disabled && onSelect,
    } as const;
    const content = [label, checked && icon("m3 8.5 3.5 3.5 6.5-8")];
    if (disabled) return button({ ...shared, type: "button" }, content);
    if (href !== undefined) return a({ ...shared, href: self.href(href) }, content);
    return button({ ...shared, type: "button", popovertarget: list, popovertargetaction: "hide" }, content);
  };
  return div(
    { class: ["ui-menu", props.class].flat(), style: rules, island: operate() },
    Button(
      {
        id: opener,
        variant: props.variant,
        popovertarget: list,
        "aria-haspopup": "menu",
        "aria-controls": list,
        "aria-label": props["aria-label"],
      },
      props.label,
      props["aria-label"] === undefined && icon("m4 6 4 4 4-4"),
    ),
    div(
      { id: list, class: "ui-menu-list", popover: "auto", role: "menu", "aria-labelledby": opener },
      items.map((item, at) => (item === "separator" ? hr({ key: keys[at] }) : itemOf(item, keys[at]))),
    ),
  );
});
