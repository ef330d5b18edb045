// The starters, examples and steps of the tutorial that a sketch can begin from.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { ENTRIES, type Files, pathFault, readFolder, textOfFile } from "./files.ts";
import { playgroundFolder } from "./places.ts";

export interface Example {
  id: string;
  title: string;
  about: string;
  folder: string;
}

export const FIRST_EXAMPLE = "welcome";

/** These serve no pages of their own, so a preview would show nothing. */
const NOT_WEB = new Set(["dns", "proxy"]);

/** The playground has no use for these files. */
const NOT_RUN = /^package-lock\.json$|\.test\.tsx?$/;

/** In the order of the gallery. An example that is not listed here comes last. */
const KNOWN: Record<string, [title: string, about: string]> = {
  welcome: ["Welcome", "A live poll with a view, a room and a template."],
  blank: ["Blank", "One route, and nothing else."],
  counter: ["Counter", "The smallest live page."],
  todo: ["Todo", "A list of views that own their state."],
  "seven-guis": ["7GUIs", "Seven classic tasks in JSX, up to a spreadsheet."],
  charts: ["Charts", "SVG charts built from Components."],
  chat: ["Chat", "Rooms and presence. Try it with two previews."],
  desktop: ["Desktop", "Windows and apps, all run by the server."],
  notebook: ["Notebook", "Markdown and JavaScript cells that share variables."],
  widgets: ["Widgets", "Every widget of toolips/ui, with its source."],
  admin: ["Admin", "Tables, forms and a login."],
  board: ["Board", "Drag and drop, a chart and Tailwind, with npm packages in the browser."],
  blog: ["Blog", "A folder of posts with tags and a feed, ready to export."],
  api: ["API", "JSON routes with validation and keys."],
};

/** By the name of a step's folder, after its number. */
const STEPS: Record<string, [title: string, about: string]> = {
  page: ["A page", "A route, and HTML from builders."],
  views: ["Views", "State, and clicks that change it."],
  form: ["A form", "Input that is checked on the server."],
  database: ["A database", "Questions that outlast a restart."],
  visitors: ["A second visitor", "Every open page follows. Try two previews."],
  login: ["A login", "Accounts, and who may do what."],
};

/** The programs of docs/tutorial.md, in their order. */
export function tutorialSteps(): Example[] {
  const steps = readdirSync(join(playgroundFolder, "tutorial")).flatMap((id): Example | [] => {
    const [, number, name = ""] = /^(\d+)-(.+)$/.exec(id) ?? [];
    const [title, about] = STEPS[name] ?? [name, "A step of the tutorial."];
    return number
      ? { id, title: `${number}. ${title}`, about, folder: join(playgroundFolder, "tutorial", id) }
      : [];
  });
  return steps.sort((a, b) => a.id.localeCompare(b.id, "en", { numeric: true }));
}

export function examples(): Example[] {
  const order = Object.keys(KNOWN);
  const rank = ({ id }: Example): number => (order.includes(id) ? order.indexOf(id) : order.length);
  return ["starters", "examples"]
    .flatMap((group) =>
      readdirSync(join(playgroundFolder, group)).map((id): Example => {
        const [title, about] = KNOWN[id] ?? [id, "An example."];
        return { id, title, about, folder: join(playgroundFolder, group, id) };
      }),
    )
    .filter(({ id, folder }) => !NOT_WEB.has(id) && ENTRIES.some((entry) => existsSync(join(folder, entry))))
    .sort((a, b) => rank(a) - rank(b));
}

/** An example's files, with the entry first and folders last. */
export function filesOf({ folder }: Example): Files {
  const depth = (path: string): number =>
    ENTRIES.some((entry) => entry === path) ? 0 : path.split("/").length;
  const found = readFolder(folder, (name) => !pathFault(name, []) && !NOT_RUN.test(name))
    .map(([path, bytes]) => [path, textOfFile(path, bytes)] as const)
    .filter((file): file is [string, string] => file[1] !== undefined)
    .sort(([a], [b]) => depth(a) - depth(b));
  return Object.fromEntries(found);
}
