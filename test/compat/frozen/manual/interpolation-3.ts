import { File, pre } from "toolips";

File.register("tpl", "html");
File.register("csv", {
  escape: (text) => `"${text.replaceAll('"', '""')}"`,
  render: (text) => pre({ text }),
});
