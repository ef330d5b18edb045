import { button, type Child, type ComponentModifier, div, view } from "../components/index.ts";
import { island } from "../server/index.ts";
import type {} from "../session/index.ts";
import { tabs as code } from "./islands.generated.ts";
import { FOCUS, look } from "./theme.ts";
import { distinct, type WidgetProps } from "./widget.ts";

/**
 * One tab with its panel.
 *
 * @example
 * const about: TabItem = { label: "About", content: p({ text: "Since 1999." }) };
 */
export interface TabItem {
  label: Child;
  content: Child;
  /** Names the tab for `value` and `onChange`. Default: its label if that is a string, or else its place. */
  value?: string | undefined;
  disabled?: boolean | undefined;
}

/**
 * The props of `Tabs`.
 *
 * @example
 * const props: TabsProps = { label: "Settings", tabs: [{ label: "Mail", content: "None yet." }] };
 */
export interface TabsProps extends WidgetProps {
  tabs: readonly TabItem[];
  /** Names the list of tabs for screen readers. */
  label?: string | undefined;
  /** The tab to show at first. With `onChange`, the tab to show at all times. */
  value?: string | undefined;
  onChange?: ((value: string, cm: ComponentModifier) => unknown) | undefined;
}

const switching = island<{ shown: number; isLive: boolean }>(code);

const rules = look({
  ".ui-tabs": { minWidth: 0 },
  ".ui-tab-list": { display: "flex", overflowX: "auto", boxShadow: "inset 0 -1px var(--ui-line)" },
  ".ui-tab": {
    flex: "none",
    minHeight: "2.75rem",
    padding: "0.5rem 1rem",
    border: 0,
    borderBottom: "2px solid transparent",
    background: "none",
    color: "var(--ui-muted)",
    font: "inherit",
    fontWeight: 500,
    cursor: "pointer",
    ":hover:enabled": { color: "var(--ui-text)" },
    "[aria-selected=true]:enabled": { borderColor: "var(--ui-accent)", color: "var(--ui-accent)" },
    "@media (forced-colors: active)": { "[aria-selected=false]": { borderColor: "Canvas" } },
    ":focus-visible": { ...FOCUS, outlineOffset: "-2px", borderRadius: "var(--ui-radius)" },
    ":disabled": { opacity: 0.55, cursor: "not-allowed" },
  },
  ".ui-tab-panel": { paddingBlock: "1rem", ":focus-visible": FOCUS },
});

/**
 * Panels of which one shows at a time. All are in the page, so a switch is instant and each keeps its state.
 *
 * @example
 * Tabs({ tabs: [{ label: "Mail", content: Inbox() }, { label: "Files", content: Files() }] });
 */
export const Tabs = view<TabsProps>("ui.Tabs", ({ tabs, label, value, onChange, class: extra }, self) => {
  const state = self.state<{ chosen: string | null }>({ chosen: null });
  const values = distinct(tabs.map((tab) => tab.value ?? tab.label));
  const wanted = onChange ? (value ?? state.chosen) : (state.chosen ?? value);
  const found = tabs.findIndex(({ disabled }, at) => !disabled && values[at] === wanted);
  const shown = found >= 0 ? found : tabs.findIndex(({ disabled }) => !disabled);
  const isLive = self.page !== undefined;
  const choose = (chosen: string) => (cm: ComponentModifier) => {
    if (chosen === values[shown]) return undefined;
    state.chosen = chosen;
    return onChange?.(chosen, cm);
  };
  return div(
    { class: ["ui-tabs", extra].flat(), style: rules },
    div(
      { class: "ui-tab-list", role: "tablist", "aria-label": label, island: switching({ shown, isLive }) },
      tabs.map(({ label, disabled }, at) =>
        button(
          {
            key: values[at],
            id: self.id(`tab-${at}`),
            type: "button",
            class: "ui-tab",
            role: "tab",
            "aria-selected": at === shown,
            "aria-controls": self.id(`panel-${at}`),
            tabindex: at === shown ? 0 : -1,
            disabled,
            onclick: isLive && !disabled && choose(values[at] as string),
          },
          label,
        ),
      ),
    ),
    tabs.map(({ content, disabled }, at) =>
      div(
        {
          key: values[at],
          id: self.id(`panel-${at}`),
          class: "ui-tab-panel",
          role: "tabpanel",
          "aria-labelledby": self.id(`tab-${at}`),
          tabindex: 0,
          hidden: at !== shown,
        },
        !disabled && content,
      ),
    ),
  );
});
