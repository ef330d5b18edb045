import { a, type Connection, div, form, img, input, li, nav, ol, p, span, strong } from "toolips";
import type { Line } from "./log.ts";

export const ROOMS = ["lobby", "help", "random"];

/** Gives each visitor a colour of their own. */
export function hueOf(visitor: string): { "--hue": string } {
  return { "--hue": `${[...visitor].reduce((hue, letter) => (hue * 31 + letter.charCodeAt(0)) % 360, 0)}` };
}

export function roomLinks(c: Connection<object>, present: string) {
  const link = (room: string) =>
    a({
      text: `# ${room}`,
      href: c.href(`/rooms/${room}`),
      "aria-current": room === present ? "page" : undefined,
      "data-toolips-navigate": true,
    });
  return nav({ "aria-label": "Rooms" }, ROOMS.map(link));
}

/** A callback cannot set a cookie, so this is an ordinary form. */
export function nameForm(c: Connection<object>, room: string, name: string) {
  return form(
    "rename",
    { method: "post", action: c.href(`/rooms/${room}/name`) },
    input({ name: "name", value: name, required: true, maxlength: 24, "aria-label": "Your name" }),
    input({ type: "submit", value: "Rename" }),
  );
}

export function logView(lines: Line[], me: string, imagesUrl: string) {
  const item = ({ id, from, visitor, text, image, to }: Line) =>
    li(
      { key: id, class: [visitor === me && "mine", to !== undefined && "direct"] },
      div(strong({ text: from }), to !== undefined && span({ text: ` privately to ${to}` })),
      image ? img({ src: imagesUrl + image, alt: text }) : p({ text }),
    ).style(hueOf(visitor));
  return ol("log", lines.map(item));
}
