import { button, div, p, progress, type UploadOptions } from "toolips";

const upload: UploadOptions = {
  accept: ".csv",
  maxSize: 20 * 1024 * 1024,
  onProgress: (cm, { percent }) => cm.set("bar", { value: percent }),
  onFailure: (cm, { message }) => cm.setText("status", message),
};

export const importer = div(
  div("zone", { text: "Drop a table here" }).on(
    "drop",
    async (cm) => cm.setText("status", (await cm.event.files[0]?.text())?.slice(0, 80) ?? "No file."),
    { upload },
  ),
  progress("bar", { max: 100, value: 0 }),
  button({ text: "Cancel" }).on("click", (cm) => cm.cancelUploads()),
  p("status"),
);
