import { button, form, p, textbox } from "toolips";
import { z } from "zod";

const order = z.object({ amount: z.coerce.number("Give a number.").min(1, "Order at least one.") });

export const editor = form(textbox("amount", { label: "Amount" }), p("note"), button({ text: "Order" })).on(
  "submit",
  (cm) => {
    const { data, error } = order.safeParse(cm.event.form);
    cm.set("amount", { "aria-invalid": error !== undefined });
    cm.setText("note", data ? `Ordered ${data.amount}.` : (error.issues[0]?.message ?? ""));
  },
);
