import { type Component, svg } from "toolips";

const PATHS = {
  tulip:
    "M12 21v-7m0 0c-4 0-6-3-6-6V4l3.5 2.5L12 3l2.5 3.5L18 4v4c0 3-2 6-6 6m0 7c0-2.5 2.5-4 6-4m-6 4c0-2.5-2.5-4-6-4",
  grid: "M4 4h6v6H4zm10 0h6v6h-6zM4 14h6v6H4zm10 0h6v6h-6z",
  download: "M12 4v11m-4-4 4 4 4-4M5 20h14",
  plus: "M12 5v14M5 12h14",
  close: "m7 7 10 10M17 7 7 17",
  restart: "M5 12a7 7 0 1 0 2.2-5.1L5 9m0-4.5V9h4.5",
  phone: "M9 3h6a2 2 0 0 1 2 2v14a2 2 0 0 1-2 2H9a2 2 0 0 1-2-2V5a2 2 0 0 1 2-2m2 15h2",
  twin: "M5 5h14a2 2 0 0 1 2 2v10a2 2 0 0 1-2 2H5a2 2 0 0 1-2-2V7a2 2 0 0 1 2-2m7 0v14",
  outside: "M14 5h5v5m0-5-8 8M10 6H5v13h13v-5",
  trash: "M5 7h14M10 4h4M7 7l1 13h8l1-13",
  check: "m5 13 4 4L19 7",
  down: "m7 10 5 5 5-5",
  warning: "M12 4 3 19h18zm0 6v4m0 2.5v.1",
};

export type IconName = keyof typeof PATHS;

export function icon(name: IconName): Component {
  return svg({ viewBox: "0 0 24 24", class: "icon", "aria-hidden": true }, svg.path({ d: PATHS[name] }));
}

export const FAVICON: string = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24" fill="none" stroke="#e11d74" stroke-width="2" stroke-linejoin="round"><path d="${PATHS.tulip}"/></svg>`;
