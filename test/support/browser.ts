import {
  type Browser,
  type BrowserContextOptions,
  chromium,
  type LaunchOptions,
  type Page,
} from "playwright-core";
import { beforeAll, onTestFinished } from "vitest";
import { browserPath } from "./browser-path.ts";
import { isExpected } from "./transport.ts";

const QUIET = [
  "--disable-gpu",
  "--disable-software-rasterizer",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-sync",
];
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

/** The files of a worker share a browser for each set of options. Playwright ends them with the worker. */
const browsers = new Map<string, Promise<Browser>>();

function sharedBrowser(options: LaunchOptions): Promise<Browser> {
  const key = JSON.stringify(options);
  if (!browsers.has(key)) {
    browsers.set(
      key,
      browserPath().then((executablePath) =>
        chromium.launch({ executablePath, args: CHROMIUM_ARGS, ...options }),
      ),
    );
  }
  return browsers.get(key);
}

/**
 * Call once at the top of a test file. The result opens a tab as a new visitor, closed with the test;
 * `tab.problems` collects its uncaught errors and console errors.
 */
export function useBrowser(launchOptions: LaunchOptions = {}) {
  // Not on first use: a test may by then have pointed TMPDIR at a folder that goes with it.
  beforeAll(async () => void (await sharedBrowser(launchOptions)));
  return async (url?: string, options: BrowserContextOptions = {}) => {
    const context = await (await sharedBrowser(launchOptions)).newContext(options);
    onTestFinished(() => context.close());
    const tab = Object.assign(await context.newPage(), { problems: [] as string[] });
    tab.on("pageerror", (error) => tab.problems.push(error.message));
    tab.on("console", (message) => {
      if (isExpected(message.text())) return;
      if (message.type() === "error" && !message.location().url.endsWith("/favicon.ico")) {
        tab.problems.push(message.text());
      }
    });
    await moveAwayFromMouse(tab);
    if (url) await tab.goto(url);
    return tab;
  };
}
