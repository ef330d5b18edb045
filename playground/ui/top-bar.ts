import { button, type Callback, type Component, div, h1, header, input, small, span, strong } from "toolips";
import { exportProject, exportStatic } from "../exports.ts";
import { slugOf } from "../sketches.ts";
import { closes, type View } from "./controls.ts";
import { gallery } from "./gallery.ts";
import { icon } from "./icons.ts";

export function topBar(view: View): Component {
  const { bench, act } = view;
  const { name, id, fault } = bench.draft;
  const saved = fault ? "Not saved" : id ? "Saved" : "Edit to make it yours";
  return header(
    "top",
    h1(icon("tulip"), span({ text: "toolips" }), span({ text: "playground" })),
    input("name", { value: name, maxlength: 80, "aria-label": "Name of the sketch", autocomplete: false }).on(
      "change",
      act((cm) => bench.rename(cm, cm.event.value)),
    ),
    span("saved", { text: saved, class: [fault && "bad"] }),
    button({ class: "button", popovertarget: "gallery" }, icon("grid"), span({ text: "Gallery" })).on(
      "click",
      (cm) => cm.update("gallery", gallery(view)),
    ),
    button({ class: "button", popovertarget: "export" }, icon("download"), span({ text: "Export" })),
  );
}

export function exportMenu({ bench, act }: View): Component {
  // An export takes a while, and the page goes on taking edits meanwhile.
  const download = (make: typeof exportProject): Callback =>
    act(() => {
      const finish = (text: string | undefined, url?: string): void => {
        bench.notice = text === undefined ? undefined : { text };
        bench.page.update(act((cm) => url && cm.emit("export:ready", url)));
      };
      bench.notice = { text: "Exporting…" };
      bench.export(make).then(
        (url) => finish(undefined, url),
        (error: Error) => finish(error.message),
      );
    });
  const choice = (title: string, about: string, callback: Callback): Component =>
    button(closes("export"), strong({ text: title }), small({ text: about })).on("click", callback);
  return div(
    "export",
    { popover: "auto", role: "group", "aria-label": "Export" },
    choice("Project folder", "A zip, ready for npm install.", download(exportProject)),
    choice(
      "Static site",
      "A zip of every page. For sketches with no server callbacks.",
      download(exportStatic),
    ),
    choice("This page as HTML", "One file of the preview as it looks now.", (cm) =>
      cm.emit("export:page", `${slugOf(bench.draft.name)}.html`),
    ),
  );
}
