export { Button, type ButtonProps } from "./button.ts";
export { Combobox } from "./combobox/combobox.ts";
export type { ComboboxOption } from "./combobox/options.ts";
export type { ComboboxProps, ComboboxTexts } from "./combobox/props.ts";
export { DataTable } from "./data-table/data-table.ts";
export type {
  DataTableProps,
  TableColumn,
  TableQuery,
  TableRows,
  TableSort,
  TableTexts,
} from "./data-table/types.ts";
export { Dialog, type DialogProps } from "./dialog.ts";
export { Field } from "./form/field.ts";
export { Form } from "./form/form.ts";
export type { FieldName, FieldProps, FieldType, FormProps, FormRefusal, FormTexts } from "./form/props.ts";
export { Menu, type MenuItem, type MenuProps } from "./menu.ts";
export { type TabItem, Tabs, type TabsProps } from "./tabs.ts";
export { TimeZone, type TimeZoneProps } from "./time-zone.ts";
export { type ToastOptions, Toasts, type ToastsProps, toast } from "./toasts.ts";
export { VirtualList, type VirtualListProps } from "./virtual-list.ts";
export type { WidgetProps } from "./widget.ts";
