import { view } from "toolips";
import { Menu, toast } from "toolips/ui";

export const MenuDemo = view("MenuDemo", (_, self) => {
  const state = self.state({ pinned: true });
  return Menu({
    label: "Note",
    items: [
      { label: "Duplicate", onSelect: (cm) => toast(cm, "You chose Duplicate.") },
      { label: "Pinned", checked: state.pinned, onSelect: () => (state.pinned = !state.pinned) },
      { label: "Share", disabled: true },
      { label: "Go to the form", href: "#form" },
      "separator",
      { label: "Delete", danger: true, onSelect: (cm) => toast(cm, "You chose Delete.") },
    ],
  });
});
