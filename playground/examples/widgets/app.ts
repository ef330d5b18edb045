// Every widget of toolips/ui, each beside the file that makes it.
import { readFileSync } from "node:fs";
import { a, code, div, h1, h2, htmlDocument, main, nav, pre, route, Session, section } from "toolips";
import { Toasts } from "toolips/ui";
import { ComboboxDemo } from "./demos/combobox.ts";
import { DataTableDemo } from "./demos/data-table.ts";
import { DialogDemo } from "./demos/dialog.ts";
import { FormDemo } from "./demos/form.ts";
import { MenuDemo } from "./demos/menu.ts";
import { TabsDemo } from "./demos/tabs.ts";
import { ToastsDemo } from "./demos/toasts.ts";
import { VirtualListDemo } from "./demos/virtual-list.ts";
import { look } from "./look.ts";

const demos = [
  { title: "Form and Field", file: "form", Demo: FormDemo },
  { title: "Dialog", file: "dialog", Demo: DialogDemo },
  { title: "Tabs", file: "tabs", Demo: TabsDemo },
  { title: "Menu", file: "menu", Demo: MenuDemo },
  { title: "Toasts", file: "toasts", Demo: ToastsDemo },
  { title: "Combobox", file: "combobox", Demo: ComboboxDemo },
  { title: "DataTable", file: "data-table", Demo: DataTableDemo },
  { title: "VirtualList", file: "virtual-list", Demo: VirtualListDemo },
];

const sourceOf = (file: string) => readFileSync(new URL(`./demos/${file}.ts`, import.meta.url), "utf8");

export const session = new Session();

export const home = route("/", () =>
  htmlDocument(
    { title: "Widgets", lang: "en", head: look },
    main(
      h1({ text: "Widgets" }),
      nav(demos.map(({ title, file }) => a({ href: `#${file}`, text: title }))),
      demos.map(({ title, file, Demo }) =>
        section(
          { id: file },
          h2({ text: title }),
          div({ class: "demo" }, Demo()),
          pre(code({ text: sourceOf(file) })),
        ),
      ),
      Toasts(),
    ),
  ),
);
