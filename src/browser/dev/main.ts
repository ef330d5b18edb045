// The browser's part of `toolips dev`: the error overlay, and following the app's reloads.

import { reloadIfScriptsChanged, takeAgain } from "./files.ts";
import type { Problem, Status } from "./status.ts";

const script = document.currentScript as HTMLScriptElement;
const first: Status = JSON.parse(script.dataset.status as string);
const overlay = document.createElement("dialog");
let { run } = first;

/** Styles are set as properties, which a Content-Security-Policy allows. */
function part(tag: string, text: string, css: string): HTMLElement {
  const element = Object.assign(document.createElement(tag), { textContent: text });
  element.style.cssText = `all:revert;${css}`;
  return element;
}

function show({ message, place = "Error", excerpt = "" }: Problem): void {
  const close = part("button", "Close", "float:right;font:inherit;cursor:pointer");
  close.onclick = () => overlay.close();
  const source = part(
    "pre",
    "",
    "margin:1rem 0;padding:.75rem 0;background:#0d0d12;border-radius:.5rem;overflow:auto",
  );
  for (const line of excerpt.split("\n")) {
    source.append(
      part("div", line, `padding:0 .75rem;${line.startsWith(">") ? "background:#5c1a24" : "color:#a5a5b8"}`),
    );
  }
  overlay.replaceChildren(
    close,
    part("div", place, "color:#ff8a98;font-family:ui-monospace,monospace"),
    part("p", message, "font-size:1.15rem;font-weight:600;white-space:pre-wrap;overflow-wrap:anywhere"),
    excerpt && source,
    part("small", "This closes by itself when the error is mended.", "color:#a5a5b8"),
  );
  // A dialog that is moved stays open but is no longer modal, and falls to the end of the page.
  if (overlay.matches(":modal")) return;
  overlay.removeAttribute("open");
  document.documentElement.append(overlay);
  overlay.showModal();
}

function follow(status: Status): void {
  if (status.run !== run) {
    run = status.run;
    overlay.close();
    // A live page is revived in place, and this ends its wait to reconnect. Any other is loaded again.
    if (document.documentElement.hasAttribute("data-toolips")) {
      dispatchEvent(new Event("online"));
      void reloadIfScriptsChanged();
    } else location.reload();
  }
  if (status.changed) takeAgain(status.changed);
  if (status.problem) show(status.problem);
}

function connect(wait = 50): void {
  const socket = new WebSocket(script.src.replace(/^http/, "ws").replace(/\.js$/, ""));
  let next = Math.min(wait * 2, 2000);
  socket.onmessage = ({ data }) => {
    next = 50;
    follow(JSON.parse(data));
  };
  socket.onclose = () => setTimeout(() => connect(next), next);
}

overlay.id = "toolips-error";
overlay.setAttribute("role", "alertdialog");
overlay.setAttribute("aria-label", "Error in the app");
overlay.setAttribute("data-toolips-asset", "");
overlay.style.cssText =
  "all:revert;box-sizing:border-box;width:52rem;max-width:94vw;padding:1.5rem;border:0;border-top:4px solid #f43f5e;border-radius:.75rem;background:#1c1c25;color:#f1f1f6;color-scheme:dark;font:15px/1.5 system-ui,sans-serif;box-shadow:0 0 0 100vmax #0008";
overlay.onclose = () => overlay.open || overlay.remove();
if (first.problem) show(first.problem);
connect();
