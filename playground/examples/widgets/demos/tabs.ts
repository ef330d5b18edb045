import { view } from "toolips";
import { Field, Tabs } from "toolips/ui";

export const TabsDemo = view("TabsDemo", () =>
  Tabs({
    label: "Mail",
    tabs: [
      { label: "Inbox", content: "Nothing new. The arrow keys move among the tabs." },
      { label: "Draft", content: Field({ name: "draft", label: "This keeps its text", type: "textarea" }) },
      { label: "Spam", content: "Nothing here.", disabled: true },
    ],
  }),
);
