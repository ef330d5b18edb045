// A notebook of Markdown and JavaScript cells. It runs code, so it answers only this machine, and only
// with the token in the address that it prints.
import {
  type Connection,
  Extension,
  HttpError,
  htmlDocument,
  LocalGuard,
  route,
  type Server,
  Session,
} from "toolips";
import { look } from "./look.ts";
import { Notebook } from "./notebook.ts";
import { load } from "./shelf.ts";
import { tour } from "./tour.ts";
import { view } from "./view.ts";

export const guard = new LocalGuard();

export const session = new Session({ limits: { state: 8 * 1024 * 1024 } });

class Announcement extends Extension {
  override onStart(server: Server): void {
    if (server.url) console.log(`The notebook is at ${server.url}${guard.link("/")}`);
  }
}
export const announcement = new Announcement();

function opened(c: Connection) {
  const { open } = c.args;
  if (open === undefined) return { name: "Tour", cells: tour };
  if (open === "") return { name: "Untitled", cells: [{ kind: "code", source: "" } as const] };
  try {
    return { name: open, cells: load(open), isSaved: true };
  } catch (error) {
    throw new HttpError(422, (error as Error).message);
  }
}

export const home = route("GET /", (c) => {
  const notebook = new Notebook(session.page(c), opened(c));
  const base = c.href("/");
  const linkTo = (name: string) => guard.link(`${base}?${new URLSearchParams({ open: name })}`);
  return htmlDocument({ title: "Notebook", head: look }, view(notebook, linkTo));
});
