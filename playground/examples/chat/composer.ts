import { button, type Callback, div, form, input, label, model, p, progress, view } from "toolips";
import { IMAGE_TYPES, keepImage } from "./images.ts";
import type { Line } from "./log.ts";

/** Sends a line, or gives the reason why it cannot. */
export type Say = (content: Pick<Line, "id" | "text" | "image">) => string | undefined;

const LONGEST_TEXT = 1000;

export const Composer = view("Composer", ({ to, onSay }: { to: string; onSay: Say }, self) => {
  const state = self.state({ text: "" });
  const local = self.local<{ problem?: string; percent?: number }>({});

  const send: Callback = ({ event: { id } }) => {
    const text = state.text.trim().slice(0, LONGEST_TEXT);
    local.problem = text && onSay({ id, text });
    if (!local.problem) state.text = "";
  };
  const sendImage: Callback = async (cm) => {
    for (const file of cm.event.files)
      local.problem = onSay({ id: cm.event.id, text: file.name.slice(0, 100), image: await keepImage(file) });
    local.percent = undefined;
    cm.setValue("image", "");
  };
  const picker = input("image", { type: "file", accept: IMAGE_TYPES }).on("change", sendImage, {
    upload: {
      maxSize: 2 * 1024 * 1024,
      onProgress: (_, { percent }) => Object.assign(local, { problem: "", percent }),
      onFailure: (_, { message }) => Object.assign(local, { problem: message, percent: undefined }),
    },
  });

  return [
    p("problem", { role: "alert", text: local.problem }),
    div(
      "sending",
      { hidden: local.percent === undefined },
      progress("bar", { max: 100, value: local.percent, "aria-label": "Upload" }),
      button({ text: "Cancel" }).on("click", (cm) => cm.cancelUploads()),
    ),
    form(
      "composer",
      label({ text: "Image" }, picker),
      input("text", {
        ...model(state, "text", { debounce: 300 }),
        placeholder: `Message ${to}`,
        "aria-label": "Message",
        maxlength: LONGEST_TEXT,
        autocomplete: false,
        autofocus: true,
      }),
      button({ text: "Send" }),
    ).on("submit", send),
  ];
});
