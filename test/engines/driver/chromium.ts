import { chromium as playwright } from "playwright-core";
import { CHROMIUM_ARGS, moveAwayFromMouse } from "../../support/browser.ts";
import { browserPath } from "../../support/browser-path.ts";
import { type Engine, VIEWPORT } from "./engine.ts";

const BUTTONS = ["left", "middle", "right"] as const;

export const chromium: Engine = {
  programs: [],
  async launch() {
    const browser = await playwright.launch({
      executablePath: await browserPath(),
      args: CHROMIUM_ARGS,
      ignoreDefaultArgs: ["--disable-back-forward-cache"],
    });
    return { open: (listener) => openWindow(browser, listener), close: () => browser.close() };
  },
};

async function openWindow(browser, listener) {
  const context = await browser.newContext({ viewport: VIEWPORT });
  const page = await context.newPage();
  page.on("pageerror", (error) => listener.problem(error.message));
  page.on("console", (message) => {
    if (message.type() === "error" && !message.location().url.endsWith("/favicon.ico")) {
      listener.problem(message.text());
    }
  });
  page.on("dialog", (dialog) =>
    dialog[listener.dialog(dialog.message()) ? "accept" : "dismiss"]().catch(() => {}),
  );
  // Playwright loses track of a page that comes out of the back/forward cache, so scripts go past it.
  const devtools = await context.newCDPSession(page);
  await moveAwayFromMouse(page);
  const run = async (expression) => {
    const { result, exceptionDetails } = await devtools.send("Runtime.evaluate", {
      expression,
      awaitPromise: true,
    });
    if (exceptionDetails) throw new Error(result.description);
    return result;
  };
  return {
    navigate: (url) => devtools.send("Page.navigate", { url }),
    evaluate: async (expression) => (await run(expression)).value,
    async mouse(steps) {
      let clickCount = 0;
      for (const step of steps) {
        if (step.type === "pointerMove") await page.mouse.move(step.x, step.y);
        else if (step.type === "pointerDown") {
          await page.mouse.down({ button: BUTTONS[step.button], clickCount: ++clickCount });
        } else await page.mouse.up({ button: BUTTONS[step.button], clickCount: clickCount || 1 });
      }
    },
    async keys(steps) {
      for (const { type, value } of steps) {
        // Playwright's keyboard has the keys of a US layout only.
        if (/^[ -~]+$/.test(value)) await page.keyboard[type === "keyDown" ? "down" : "up"](value);
        else if (type === "keyDown") await page.keyboard.insertText(value);
      }
    },
    chooseFiles: async (input, files) =>
      devtools.send("DOM.setFileInputFiles", { objectId: (await run(input)).objectId, files }),
    screenshot: () => page.screenshot(),
    close: () => context.close(),
  };
}
