// What the server cannot do for the playground's page: the editor, and talking to the preview frames.
import type { Problem } from "../run/messages.ts";
import type { TypeFault } from "../types/questions.ts";
import { Editor, type Shown } from "./editor.ts";
import { hear, send } from "./events.ts";
import type { FromFrame, ToFrame } from "./frame.ts";
import { showHtml } from "./html-view.ts";
import { startSplitters } from "./splitters.ts";

const byId = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const frames = (): HTMLIFrameElement[] => [
  ...document.querySelectorAll<HTMLIFrameElement>("#previews iframe"),
];

let editor: Editor | undefined;
let opening: number | undefined;
/** How many edits have been reported. */
let edition = 0;

function tellFrame(frame: HTMLIFrameElement | undefined, message: ToFrame): void {
  frame?.contentWindow?.postMessage(message, new URL(frame.src).origin);
}

function download(href: string, name: string): void {
  Object.assign(document.createElement("a"), { href, download: name }).click();
}

hear<Shown & { opening: number; types: string }>("editor:open", (opened) => {
  editor ??= new Editor(byId("editor"), (texts) =>
    send("editor:edit", { opening, edition: ++edition, texts }),
  );
  editor.typesAddress = opened.types;
  // After a lost connection the same sketch is opened again, and what was typed meanwhile must stay.
  if (opened.opening !== opening) editor.reset(opened);
  opening = opened.opening;
});
hear<Shown>("editor:show", (shown) => {
  editor?.show(shown);
  document.querySelector("#files .shown")?.scrollIntoView({ block: "nearest" });
});
hear<Shown>("editor:forget", ({ path }) => editor?.forget(path));
hear<Partial<Problem>>("editor:problem", (problem) => editor?.mark(problem));
hear<{ opening: number; edition: number; faults: TypeFault[] }>("editor:types", (checked) => {
  // If more has been typed since, another check follows.
  if (checked.opening === opening && checked.edition === edition) editor?.markTypes(checked.faults);
});
hear<Record<string, string>>("editor:saved", (origin) => {
  const token = new URLSearchParams(location.search).get("token") ?? "";
  const search = `?${new URLSearchParams({ token, ...origin })}`;
  if (search !== location.search) history.replaceState(history.state, "", search);
});
hear<string>("html:show", (html) => showHtml(byId("html"), html));
hear<boolean>("preview:refresh", (live) => {
  for (const frame of frames()) tellFrame(frame, { type: "refresh", live });
});
hear<string>("export:ready", (url) => download(url, ""));
hear<string>("export:page", (name) => tellFrame(frames()[0], { type: "snapshot", name }));

addEventListener("message", ({ source, data }: MessageEvent<FromFrame>) => {
  const at = frames().findIndex((frame) => frame.contentWindow === source);
  if (at < 0) return;
  if (data.type === "log") send("preview:log", data);
  else if (data.type === "moved" && at === 0) send("preview:moved", data.path);
  else if (data.type === "snapshot") {
    const url = URL.createObjectURL(new Blob([data.html], { type: "application/octet-stream" }));
    download(url, data.name);
    setTimeout(() => URL.revokeObjectURL(url), 60_000);
  }
});

// What is typed while the server is away could not be saved.
hear("toolips:offline", () => editor?.lock(true));
hear("toolips:live", () => {
  editor?.lock(false);
  send("editor:ready", edition);
});
if (document.documentElement.dataset.toolips === "live") send("editor:ready", edition);
startSplitters();
