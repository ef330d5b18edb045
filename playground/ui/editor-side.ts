import { button, type Component, code, div, form, input, label, nav, p, span } from "toolips";
import { canRemove } from "../files.ts";
import { closes, iconButton, type View } from "./controls.ts";
import { icon } from "./icons.ts";

export function fileTabs({ bench, act }: View): Component {
  const tab = (path: string): Component => {
    const isShown = path === bench.state.file;
    return div(
      { key: path, class: ["tab", isShown && "shown", path === bench.stage.problem?.file && "bad"] },
      button({ text: path, "aria-pressed": isShown }).on(
        "click",
        act((cm) => bench.showFile(cm, path)),
      ),
      isShown &&
        canRemove(bench.draft.files, path) &&
        iconButton("close", `Delete ${path}`).on(
          "click",
          act((cm) => bench.removeFile(cm, path)),
        ),
    );
  };
  return nav(
    "files",
    { class: "bar", "aria-label": "Files" },
    div({ class: "tabs" }, Object.keys(bench.draft.files).map(tab)),
    iconButton("plus", "New file", { popovertarget: "new-file" }),
  );
}

export function newFile({ bench, act }: View): Component {
  const add = act((cm) => {
    cm.trigger("cancel-file");
    bench.addFile(cm, cm.get("file-name").value.trim());
    cm.setValue("file-name", "");
  });
  return form(
    "new-file",
    { popover: "auto" },
    label({ for: "file-name", text: "Name of the new file" }),
    input("file-name", { placeholder: "page.html", required: true, autofocus: true, autocomplete: false }),
    button("cancel-file", { type: "button", class: "button", text: "Cancel", ...closes("new-file") }),
    button({ class: "button primary", text: "Add" }),
  ).on("submit", add);
}

export function problemPanel({ bench, act }: View): Component {
  const { stage } = bench;
  const { message, file, line, source } = stage.problem ?? {};
  const dismiss = act(() => {
    stage.problem = undefined;
  });
  return div(
    "problem",
    { role: "alert" },
    message !== undefined && [
      icon("warning"),
      div(
        p({ text: message }),
        file &&
          button(
            { class: "place" },
            span({ text: `${file}:${line}` }),
            code({ text: source?.trim().slice(0, 200) ?? "" }),
          ).on(
            "click",
            act((cm) => bench.showFile(cm, file, line)),
          ),
      ),
      iconButton("close", "Hide the error").on("click", dismiss),
    ],
  );
}
