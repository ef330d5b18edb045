import { type Component, svg } from "toolips";

/** Each picture is two paths on a 120 by 56 canvas: a faint one, and one in the accent colour. */
const PICTURES: Record<string, [faint: string, strong: string]> = {
  welcome: ["M24 14h72M24 28h72M24 42h72", "M24 14h54M24 28h30M24 42h14"],
  blank: ["M60 16v24M48 28h24", ""],
  counter: ["M56 13l6-4v20", "M48 43h24"],
  todo: ["M46 14h44M46 28h32M46 42h40M32 42h.1", "M28 14l3 3 6-6M28 28l3 3 6-6"],
  "seven-guis": ["M26 14h14m12 0h14M26 28h14m12 0h14M26 42h14m12 0h14", "M78 14h18L84 42"],
  charts: ["M28 46V34M44 46V28M60 46V36M76 46V26M92 46V22", "M28 23l16-8 16 9 16-11 16-4"],
  chat: ["M26 13h38M26 43h28", "M52 28h42"],
  desktop: ["M26 11h42v8M26 11v24h14", "M52 24h42v22H52z"],
  notebook: ["M36 12h54M36 23h34M36 44h46", "M25 12v11M25 44h.1"],
  widgets: ["M28 14h20m14 0h30M28 28h64M62 42h30", "M28 42h20"],
  admin: ["M26 28h12m12 0h20m12 0h12M26 42h12m12 0h20m12 0h12", "M26 14h68"],
  blog: ["M28 28h64M28 42h48", "M28 14h34"],
  api: ["M54 20h14M54 36h8", "M42 11h-4v13l-5 4 5 4v13h4M78 11h4v13l5 4-5 4v13h-4"],
};
const OTHER: [string, string] = ["M65 14 55 42", "M44 18 34 28l10 10M76 18l10 10-10 10"];

export function thumbnail(example: string): Component {
  const [faint, strong] = PICTURES[example] ?? OTHER;
  return svg(
    { viewBox: "0 0 120 56", class: "thumbnail", "aria-hidden": true },
    svg.path({ d: faint }),
    svg.path({ d: strong }),
  );
}
