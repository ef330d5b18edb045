import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const PROGRAMS = ["chromium", "chromium-browser", "google-chrome"];
const QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"];

async function browserPath() {
  const places = (process.env.PATH ?? "").split(delimiter);
  const found = places.flatMap((place) => PROGRAMS.map((name) => join(place, name))).find(existsSync);
  return process.env.CHROME_PATH ?? found ?? (await import("@sparticuz/chromium")).default.executablePath();
}

export async function launchChromium() {
  return chromium.launch({ executablePath: await browserPath(), args: QUIET });
}
