import { div, img, li, ol, p, span, strong, view } from "toolips";
import type { Line } from "./log.ts";
import { hueOf } from "./look.ts";

export const Messages = view("Messages", ({ lines, me }: { lines: Line[]; me: string }, self) => {
  const item = ({ id, from, visitor, text, image, to }: Line) =>
    li(
      { key: id, class: [visitor === me && "mine", to !== undefined && "direct"] },
      div(strong({ text: from }), to !== undefined && span({ text: ` privately to ${to}` })),
      image ? img({ src: self.href(`/images/${image}`), alt: text }) : p({ text }),
    ).style(hueOf(visitor));
  return div(
    { class: "scroller", role: "log", tabindex: 0, "aria-label": "Messages" },
    ol("log", lines.map(item)),
  );
});
