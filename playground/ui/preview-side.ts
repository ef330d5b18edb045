import { a, type Component, div, form, iframe, input, p, span } from "toolips";
import { iconButton, type View } from "./controls.ts";
import { icon } from "./icons.ts";

/** What was typed as an address, as a path of the sketch. */
function pathOf(typed: string): string {
  const { pathname, search, hash } = new URL(
    typed.trim().replace(/^(https?:\/\/[^/]*)?[/\\]*/, "/"),
    "http://sketch",
  );
  return pathname + search + hash;
}

export function previewBar({ bench, act }: View): Component {
  const { stage } = bench;
  const { phone, twin, path } = stage.settings;
  const { status, took, frames } = stage;
  const go = act((cm) => {
    stage.arrange({ path: pathOf(cm.get("address").value) });
    cm.setValue("address", stage.settings.path);
  });
  const outside = "Open in a new tab";
  return div(
    "preview-bar",
    { class: "bar" },
    iconButton("restart", "Restart with fresh state").on(
      "click",
      act(() => bench.restart()),
    ),
    form(
      input("address", {
        value: path,
        "aria-label": "Path in the preview",
        autocomplete: false,
        spellcheck: false,
      }),
      span("status", { "data-status": status, text: status === "Running" ? `Running · ${took} ms` : status }),
    ).on("submit", go),
    iconButton("twin", "Second preview", { "aria-pressed": twin }).on(
      "click",
      act(() => stage.arrange({ twin: !twin })),
    ),
    iconButton("phone", "Phone", { "aria-pressed": phone }).on(
      "click",
      act(() => stage.arrange({ phone: !phone })),
    ),
    a(
      {
        class: "tool",
        href: frames[0] && new URL(frames[0].src).origin + path,
        target: "_blank",
        rel: "noreferrer",
        title: outside,
        "aria-label": outside,
      },
      icon("outside"),
    ),
  );
}

export function previews({ bench: { stage } }: View): Component {
  const { frames, settings, status } = stage;
  return div(
    "previews",
    { class: [settings.phone && "phone"], "data-status": status },
    frames.map(({ key, src }, at) => iframe({ key, src, title: at === 0 ? "Preview" : "Second preview" })),
    frames.length === 0 &&
      p({
        class: "empty",
        text: status === "Stopped" ? "The preview appears once the error is mended." : "Starting the sketch…",
      }),
  );
}
