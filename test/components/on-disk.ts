import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { htmlDocument, render } from "toolips/components";
import { onTestFinished } from "vitest";

/** Writes content to one HTML file, which is removed with the test, and gives its URL. */
export function onDisk(...content) {
  const folder = mkdtempSync(join(tmpdir(), "toolips-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "page.html");
  writeFileSync(file, render(htmlDocument({ title: "Test" }, ...content)));
  return pathToFileURL(file).href;
}
