import {
  button,
  type Callback,
  type Component,
  div,
  htmlDocument,
  type LocalGuard,
  link,
  main,
  p,
  script,
  section,
  span,
} from "toolips";
import type { Workbench } from "../workbench.ts";
import { iconButton, type View } from "./controls.ts";
import { fileTabs, newFile, problemPanel } from "./editor-side.ts";
import { gallery } from "./gallery.ts";
import { panes } from "./panes.ts";
import { previewBar, previews } from "./preview-side.ts";
import { exportMenu, topBar } from "./top-bar.ts";
import { typesPanel } from "./types-panel.ts";

/** How long typing must rest before the sketch is saved and run, in milliseconds. */
const TYPING_PAUSE = 250;

function notice({ bench, act }: View): Component {
  const { text, undo } = bench.notice ?? {};
  const dismiss = (then?: Callback): Callback =>
    act((cm) => {
      bench.notice = undefined;
      then?.(cm);
    });
  return div(
    "notice",
    { role: "status" },
    text !== undefined && [
      span({ text }),
      undo && button({ text: "Undo" }).on("click", dismiss(undo)),
      iconButton("close", "Dismiss").on("click", dismiss()),
    ],
  );
}

function splitter(orientation: "vertical" | "horizontal", label: string): Component {
  return div({ role: "separator", tabindex: 0, "aria-orientation": orientation, "aria-label": label });
}

/** What the page's own script reports. */
function listen({ bench, act }: View): void {
  const { page, stage } = bench;
  page.on(
    "editor:ready",
    act((cm) => bench.begin(cm)),
  );
  page.on(
    "editor:edit",
    act((cm) => bench.edit(cm)),
    { debounce: TYPING_PAUSE },
  );
  page.bind(
    "Mod+s",
    act((cm) => bench.save(cm)),
  );
  page.on(
    "preview:moved",
    act((cm) => {
      stage.settings.path = `${cm.event.detail}`;
    }),
  );
  page.on("preview:log", ({ event }) => {
    const { level, text } = event.detail as { level: string; text: string };
    stage.transcript.log(level === "error" ? level : "info", `browser: ${text}`);
  });
}

/** The whole page. Each change builds its parts again, and only the difference is sent. */
export function layout(bench: Workbench, guard: LocalGuard) {
  const { stage } = bench;
  const view: View = {
    bench,
    act: (action) => async (cm) => {
      try {
        await action(cm);
      } catch (error) {
        bench.notice = { text: (error as Error).message };
      }
      stage.redraw(cm);
    },
  };
  const told = { problem: stage.problem, html: "" };
  stage.redraw = (cm) => {
    for (const part of [topBar, fileTabs, problemPanel, typesPanel, previewBar, previews, panes, notice])
      cm.update(part(view));
    const html = stage.settings.pane === "HTML" ? stage.transcript.rendered : told.html;
    if (stage.problem !== told.problem) cm.emit("editor:problem", stage.problem ?? {});
    if (html !== told.html) cm.emit("html:show", html);
    Object.assign(told, { problem: stage.problem, html });
  };
  listen(view);

  const head = [
    link({ rel: "icon", href: guard.link("/icon.svg") }),
    link({ rel: "stylesheet", href: guard.link("/assets/look.css") }),
    script({ src: guard.link("/assets/main.js"), defer: true }),
  ];
  return htmlDocument(
    { title: "toolips playground", head },
    topBar(view),
    p("offline", {
      role: "alert",
      text: "The playground's server does not answer. If it has restarted, open its new address.",
    }),
    main(
      section(
        "code",
        { "aria-label": "Code" },
        fileTabs(view),
        div("editor", { "data-toolips-ignore": "" }),
        problemPanel(view),
        typesPanel(view),
      ),
      splitter("vertical", "Width of the editor"),
      section(
        "result",
        { "aria-label": "Result" },
        previewBar(view),
        previews(view),
        splitter("horizontal", "Height of the preview"),
        panes(view),
      ),
    ),
    div("gallery", { popover: "auto", role: "dialog", "aria-label": "Gallery" }, gallery(view)),
    exportMenu(view),
    newFile(view),
    notice(view),
  );
}
