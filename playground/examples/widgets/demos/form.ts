import { view } from "toolips";
import { Button, Field, Form, toast } from "toolips/ui";
import { z } from "zod";

const schema = z.object({
  name: z.string().trim().min(1, "Give a name."),
  email: z.email("Give an address such as ada@example.com.").optional(),
  guests: z.int("Give a whole number.").min(1, "At least one.").max(8, "At most eight."),
  day: z.iso.date("Choose a day."),
  meal: z.enum(["Lunch", "Dinner"], "Choose a meal."),
  seat: z.enum(["Inside", "Terrace"]),
  needs: z.array(z.string()),
  menu: z.file().max(1e6, "At most 1 MB.").optional(),
  remind: z.boolean(),
});

export const FormDemo = view("FormDemo", () =>
  Form(
    {
      schema,
      initial: { guests: 2, seat: "Inside" },
      reset: true,
      onSubmit({ name, guests }, cm) {
        if (name === "Ada") return { errors: { name: "Ada has a table already." } };
        return toast(cm, `Booked for ${name}, a party of ${guests}.`, { kind: "success" });
      },
    },
    Field({ name: "name", label: "Name", hint: "Try Ada, whom the server refuses." }),
    Field({ name: "email", label: "E-mail (optional)", type: "email" }),
    Field({ name: "guests", label: "Guests", type: "number" }),
    Field({ name: "day", label: "Day", type: "date" }),
    Field({ name: "meal", label: "Meal", options: ["Lunch", "Dinner"], placeholder: "Choose…" }),
    Field({ name: "seat", label: "Seat", type: "radio", options: ["Inside", "Terrace"] }),
    Field({ name: "needs", label: "Needs", type: "checkbox", options: ["High chair", "Step-free"] }),
    Field({ name: "menu", label: "Your own menu (optional)", type: "file" }),
    Field({ name: "remind", label: "Remind me the day before", type: "checkbox" }),
    Button({ type: "submit", text: "Book" }),
  ),
);
