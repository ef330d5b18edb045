// Runs in the page that holds a preview, on the sketch's own origin. The sketch's HTML is left as it is.
import { snapshot } from "./snapshot.ts";

export type ToFrame = { type: "refresh"; live: boolean } | { type: "snapshot"; name: string };
export type FromFrame =
  | { type: "moved"; path: string }
  | { type: "log"; level: string; text: string }
  | { type: "snapshot"; name: string; html: string };

const ASSETS = "/_toolips/assets/";

const playground = document.currentScript?.dataset.parent as string;
const frame = Object.assign(document.createElement("iframe"), { title: "The sketch" });
let path = new URLSearchParams(location.search).get("path") ?? "/";
let isClosed = false;

function tell(message: FromFrame): void {
  parent.postMessage(message, playground);
}

function load(): void {
  frame.src = location.origin + path.replace(/^\/*/, "/");
}

/** The sketch's window, unless a link has led to another site. */
function inside(): (Window & typeof globalThis) | undefined {
  return frame.contentDocument?.defaultView ?? undefined;
}

function noteAddress(): void {
  const { protocol, pathname, search, hash } = inside()?.location ?? {};
  const now = `${pathname}${search}${hash}`;
  if (protocol !== location.protocol || now === path) return;
  path = now;
  tell({ type: "moved", path });
}

function watch(): void {
  const view = inside();
  isClosed = false;
  view?.addEventListener("toolips:closed", () => {
    isClosed = true;
  });
  view?.addEventListener("error", ({ message }) => tell({ type: "log", level: "error", text: message }));
  for (const level of view ? (["log", "warn", "error"] as const) : []) {
    const { console } = view as typeof window;
    const write = console[level];
    console[level] = (...values: unknown[]) => {
      write(...values);
      tell({ type: "log", level, text: values.map(String).join(" ").slice(0, 2000) });
    };
  }
}

/** A script that has run cannot be taken back. If an asset has changed, its old address is not found. */
async function reloadIfScriptsChanged(view: Window): Promise<void> {
  const own = `script[src*="${ASSETS}"]:not([data-toolips-asset])`;
  const scripts = [...view.document.querySelectorAll<HTMLScriptElement>(own)];
  const answers = await Promise.all(
    scripts.map(({ src }) => fetch(src, { method: "HEAD", cache: "no-store" }).catch(() => undefined)),
  );
  if (answers.some((answer) => answer?.status === 404)) view.location.reload();
}

/** A live page is revived by the new code, in place. Any other page loads again. */
function refresh(staysLive: boolean): void {
  const view = inside();
  // While the first page is on its way the frame is blank, and a reload would leave it so.
  if (view?.location.protocol !== location.protocol) load();
  else if (isClosed || !staysLive || !view.document.documentElement.hasAttribute("data-toolips"))
    view.location.reload();
  else {
    view.dispatchEvent(new view.Event("online"));
    void reloadIfScriptsChanged(view);
    // A revival renews an asset, whose address changes with it. Any other link stays, though its file may be edited.
    for (const link of view.document.querySelectorAll<HTMLLinkElement>("link[rel=stylesheet]")) {
      const url = new URL(link.href);
      url.searchParams.set("edited", `${Date.now()}`);
      if (url.origin === location.origin && !url.pathname.includes(ASSETS)) link.href = url.href;
    }
  }
}

addEventListener("message", async ({ origin, data }: MessageEvent<ToFrame>) => {
  const page = frame.contentDocument;
  if (origin !== playground) return;
  if (data.type === "refresh") refresh(data.live);
  else if (page) tell({ ...data, html: await snapshot(page) });
});
frame.addEventListener("load", watch);
// A page can change its address with no event that this one could hear.
setInterval(noteAddress, 200);
load();
document.body.append(frame);
