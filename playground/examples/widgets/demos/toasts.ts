import { div, view } from "toolips";
import { Button, toast } from "toolips/ui";

// The page has Toasts() once, at its end.
export const ToastsDemo = view("ToastsDemo", () =>
  div(
    { class: "row" },
    Button({ text: "Success", onclick: (cm) => toast(cm, "Saved.", { kind: "success" }) }),
    Button({ text: "Error", onclick: (cm) => toast(cm, "The disk is full.", { kind: "error" }) }),
    Button({ text: "Flash", onclick: (cm) => cm.flash("This came from the last page.").navigate("/") }),
  ),
);
