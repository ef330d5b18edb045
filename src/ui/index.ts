export { Button, type ButtonProps } from "./button.ts";
export { type TabItem, Tabs, type TabsProps } from "./tabs.ts";
export type { WidgetProps } from "./widget.ts";
