import { button, type Child, type Component, code, div, li, ol, p, span } from "toolips";
import type { Pane } from "../stage.ts";
import type { LogLine, Message } from "../transcript.ts";
import { iconButton, sizeOf, type View } from "./controls.ts";
import { viewRows } from "./view-tree.ts";

function messageRow({ key, sent, bytes, text }: Message): Component {
  return li(
    { key, class: sent ? "down" : "up" },
    span({ class: "tag", text: sent ? "↓ server" : "↑ browser" }),
    span({ class: "size", text: sizeOf(bytes) }),
    code({ text }),
  );
}

function logRow({ key, time, level, text }: LogLine): Component {
  return li({ key, class: level }, span({ class: "size", text: time }), code({ text }));
}

export function panes({ bench: { stage }, act }: View): Component {
  const { settings, transcript } = stage;
  const { messages, logs, rendered, pages } = transcript;
  const tab = (pane: Pane, badge: string | number): Component =>
    div(
      { class: ["tab", settings.pane === pane && "shown"] },
      button(
        { "aria-pressed": settings.pane === pane },
        pane,
        badge ? span({ class: "badge", text: badge }) : null,
      ).on(
        "click",
        act(() => {
          settings.pane = pane;
        }),
      ),
    );
  // Only the pane that shows is built, so a busy sketch costs little.
  const list = (pane: Pane, rows: () => Child[], empty: string): Component => {
    const shown = settings.pane === pane ? rows() : undefined;
    return div(
      {
        id: pane.toLowerCase(),
        class: "rows",
        hidden: !shown,
        tabindex: 0,
        role: "region",
        "aria-label": pane,
      },
      shown?.length ? ol(shown) : p({ class: "empty", text: empty }),
    );
  };
  return div(
    "panes",
    div(
      { class: "bar" },
      div(
        { class: "tabs", role: "group", "aria-label": "Panes" },
        tab("Messages", messages.length),
        tab(
          "Views",
          pages.reduce((sum, { count }) => sum + count, 0),
        ),
        tab("HTML", rendered && sizeOf(Buffer.byteLength(rendered))),
        tab("Logs", logs.length),
      ),
      iconButton("trash", "Clear messages and logs").on(
        "click",
        act(() => Object.assign(transcript, { logs: [], messages: [] })),
      ),
    ),
    list(
      "Messages",
      () => messages.map(messageRow),
      "A live page's events and patches show here, with their sizes.",
    ),
    list(
      "Views",
      () => viewRows(pages),
      "The views of a live page show here, with their state and how often each ran.",
    ),
    div("html", { "data-toolips-ignore": "", hidden: settings.pane !== "HTML" }),
    list("Logs", () => logs.map(logRow), "Requests and console output show here."),
  );
}
