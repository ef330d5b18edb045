// The text that a built server starts with.
import { BUILT_ENDING, BUILT_MODULES } from "../../base/compiled-apps.ts";
import { PREBUILT_VARIABLE } from "../../server/assets/prebuilt.ts";
import { urlBetween } from "./places.ts";

export const LAUNCHER = "server.mjs";
export const ASSETS = "toolips-assets";

/** A line for a module in `folder`, which tells toolips what has been compiled. Each process must run one. */
export function listOfPrograms(folder: string, programs: Iterable<string>): string {
  const places = JSON.stringify([...programs].map((path) => urlBetween(folder, path + BUILT_ENDING)));
  const urls = `${places}.map((place) => new globalThis.URL(place, import.meta.url).href)`;
  return `globalThis[globalThis.Symbol.for("${BUILT_MODULES}")] = ${urls};\n`;
}

/** The program that serves `app` as `toolips start` does, or runs `main`. `root` is what the built folder mirrors. */
export function launcher(root: string, app: string, main: string | undefined): string {
  const place = (path: string): string => JSON.stringify(urlBetween(root, path));
  const serve = main
    ? `await import(${place(main + BUILT_ENDING)});`
    : `process.argv.splice(2, 0, "start", here(${place(app + BUILT_ENDING)}));
await import("./node_modules/toolips/dist/cli/bin.js");`;
  return `// Written by toolips build --server. Run it with: node ${LAUNCHER}
import { fileURLToPath } from "node:url";

const here = (place) => fileURLToPath(new URL(place, import.meta.url));

process.chdir(here(${place(process.cwd())}));
process.env.${PREBUILT_VARIABLE} = here("./${ASSETS}");
${serve}
`;
}
