export { Button, type ButtonProps } from "./button.ts";
export { DataTable } from "./data-table/data-table.ts";
export type {
  DataTableProps,
  TableColumn,
  TableQuery,
  TableRows,
  TableSort,
  TableWords,
} from "./data-table/types.ts";
export { type TabItem, Tabs, type TabsProps } from "./tabs.ts";
export type { WidgetProps } from "./widget.ts";
