import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, vi } from "vitest";
import { type Playground, startPlayground } from "../../dist/playground/index.js";
import { useBrowser } from "../support/browser.ts";

/** Call once at the top of a test file. Its tests share one playground, and each opens its own tab. */
export function usePlayground() {
  // Each edit starts a process, and a test makes up to eight.
  vi.setConfig({ testTimeout: 240_000 });
  const browse = useBrowser();
  const dir = mkdtempSync(join(tmpdir(), "playground-test-"));
  let running: Playground;
  const start = async () => {
    running = await startPlayground({ port: 0, dir });
  };
  beforeAll(start);
  afterAll(async () => {
    await running.stop();
    rmSync(dir, { recursive: true, force: true });
  });

  async function open(query = "", options = {}) {
    const tab = await browse(running.url + query, options);
    await tab.waitForSelector("#editor .cm-content");
    const preview = (index = 0) =>
      tab.locator("#previews iframe").nth(index).contentFrame().frameLocator("iframe");
    /** A click before the page's script has run is lost, and a sketch that is ended mid-load logs errors. */
    const untilPreviewLoaded = async () => {
      await preview().locator("body *").first().waitFor({ state: "attached" });
      await preview()
        .locator("html")
        .evaluate(
          () =>
            document.readyState === "complete" ||
            new Promise((done) => addEventListener("load", () => done(true))),
        );
    };
    await untilPreviewLoaded();
    return Object.assign(tab, {
      preview,
      untilPreviewLoaded,
      untilPreviewLive: (index = 0) =>
        preview(index).locator("html[data-toolips=live]").waitFor({ state: "attached" }),
      problem: () => tab.locator("#problem").innerText(),
      /** Replaces the text of the file that shows. */
      async write(text: string) {
        await tab.focus("#editor .cm-content");
        await tab.keyboard.press("ControlOrMeta+a");
        await tab.keyboard.insertText(text);
      },
      async choose(name: string | RegExp, list = "#examples") {
        await tab.getByRole("button", { name: "Gallery", exact: true }).click();
        await tab
          .locator(`${list} .card`)
          .filter({ has: tab.getByText(name, { exact: true }) })
          .click();
      },
    });
  }
  return { open, dir, url: () => running.url, restart: () => running.stop().then(start) };
}

/** A live counter. Line 7 is `top`, and line 12 is its callback's `click`. */
export function counter({ title = "Count", top = "", click = "", colour = "red" } = {}) {
  return `import { body, button, h1, p, route, Session, style } from "toolips";

export const session = new Session();
const look = style(".look", { color: "${colour}" });
interface State { count: number }

${top}
export const home = route("/", (c) => {
  const state = session.page(c).state<State>({ count: 0 });
  const more = button({ text: "More" }).on("click", (cm) => {
    cm.setText("count", ++state.count);
    ${click}
  });
  return body(h1({ text: "${title}" }).style(look), p("count", { text: state.count }), more);
});
`;
}
