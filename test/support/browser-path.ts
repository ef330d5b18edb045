import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";

function isProgram(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The browser named by CHROME_PATH, else one on PATH, else the one that @sparticuz/chromium ships. */
export async function browserPath() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = [...NAMES.flatMap((name) => folders.map((folder) => join(folder, name))), MAC_CHROME];
  const found = process.env.CHROME_PATH ?? candidates.find(isProgram);
  return found ?? (await import("@sparticuz/chromium")).default.executablePath();
}

/** As a global setup, unpacks the packaged browser once: a second worker would start a half-written file. */
export async function setup() {
  await browserPath();
}
