import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { afterAll, onTestFinished } from "vitest";
import { browserPath } from "./browser-path.ts";

export { browserPath };

const QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"];
// The packaged build is a headless shell, which lacks these two unless told.
const LIKE_CHROME = ["--enable-bfcache", "--accept-lang=en-US"];
export const CHROMIUM_ARGS = [...QUIET, ...LIKE_CHROME];

/**
 * The packaged browser has a mouse of its own, which rests at the screen's 0,0, where each window opens. A page
 * under it gets a true `pointermove` that no test made, so the window steps aside before a page loads.
 */
export async function moveAwayFromMouse(tab: Page) {
  const devtools = await tab.context().newCDPSession(tab);
  const { windowId } = await devtools.send("Browser.getWindowForTarget");
  await devtools.send("Browser.setWindowBounds", { windowId, bounds: { left: 50, top: 50 } });
  await devtools.detach();
}

/**
 * Call once at the top of a test file. The result opens a tab as a new visitor, closed with the test;
 * `tab.problems` collects its uncaught errors and console errors.
 */
export function useBrowser(launchOptions = {}) {
  let launched: Promise<Browser> | undefined;
  afterAll(async () => (await launched)?.close());
  return async (url?: string, options: BrowserContextOptions = {}) => {
    launched ??= browserPath().then((executablePath) =>
      chromium.launch({ executablePath, args: CHROMIUM_ARGS, ...launchOptions }),
    );
    const context = await (await launched).newContext(options);
    onTestFinished(() => context.close());
    const tab = Object.assign(await context.newPage(), { problems: [] as string[] });
    tab.on("pageerror", (error) => tab.problems.push(error.message));
    tab.on("console", (message) => {
      if (message.type() === "error" && !message.location().url.endsWith("/favicon.ico")) {
        tab.problems.push(message.text());
      }
    });
    await moveAwayFromMouse(tab);
    if (url) await tab.goto(url);
    return tab;
  };
}
