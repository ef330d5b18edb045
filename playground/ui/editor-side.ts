import {
  button,
  type Callback,
  type Component,
  code,
  div,
  form,
  input,
  label,
  nav,
  p,
  span,
  type UploadOptions,
} from "toolips";
import { canRemove } from "../files.ts";
import { closes, iconButton, type View } from "./controls.ts";
import { icon } from "./icons.ts";

/** In bytes. Each edit writes all of a sketch's files, so they should be small. */
const MOST_UPLOAD = 2 * 1024 * 1024;

export function fileTabs({ bench, act }: View): Component {
  const tab = (path: string): Component => {
    const isShown = path === bench.state.file;
    const isBad =
      path === bench.stage.problem?.file || bench.checker.report.faults.some((fault) => fault.path === path);
    return div(
      { key: path, class: ["tab", isShown && "shown", isBad && "bad"] },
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
  const finish = (action: Callback): Callback =>
    act((cm) => action(cm.trigger("cancel-file").setValue("upload", "")));
  const upload: UploadOptions = {
    maxSize: MOST_UPLOAD,
    onFailure: (cm, { message }) =>
      finish(() => {
        bench.notice = { text: message };
      })(cm),
  };
  return form(
    "new-file",
    { popover: "auto" },
    label({ for: "file-name", text: "Name of the new file" }),
    input("file-name", { placeholder: "page.html", required: true, autofocus: true, autocomplete: false }),
    button("cancel-file", { type: "button", class: "button", text: "Cancel", ...closes("new-file") }),
    button({ class: "button primary", text: "Add" }),
    label({ for: "upload", text: "Or add pictures and other files" }),
    input("upload", { type: "file", multiple: true }).on(
      "change",
      finish((cm) => bench.upload(cm, cm.event.files)),
      { upload },
    ),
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
