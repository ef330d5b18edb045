import { button, buttonSelect, checkbox, form, options, select, textbox } from "toolips";

form(
  textbox("city", { label: "City", required: true }),
  buttonSelect("view", { label: "View", options: ["List", "Map"], value: "List" }),
  select(
    { name: "size", "aria-label": "Size", value: "m" },
    options("s", "m", { value: "l", label: "Large" }),
  ),
  checkbox("news", { label: "Send me news" }),
  button({ text: "Save" }),
).on("submit", (cm) => cm.log(cm.event.form));
