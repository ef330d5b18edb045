import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { unzipSync } from "fflate";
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

  const open = async (query = "", options = {}) => driven(await browse(running.url + query, options));
  const openFiles = (files) => open(`&sketch=${storeSketch(dir, files)}`);
  return { open, openFiles, dir, url: () => running.url, restart: () => running.stop().then(start) };
}

/** Waits for a playground's first preview, and adds the usual steps to its tab. */
export async function driven(tab) {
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
    types: () => tab.locator("#types").innerText(),
    offered: () => tab.locator(".cm-completionLabel").allTextContents(),
    async showFile(path: string) {
      await tab.getByRole("button", { name: path, exact: true }).click();
      await tab.getByLabel(`${path}. Escape`).waitFor();
    },
    /** Rests the pointer on a word's first use in the code, and gives what then shows. */
    async hoverOver(word: string) {
      await tab.mouse.move(0, 0);
      await tab.locator(".cm-tooltip-hover").waitFor({ state: "detached" });
      const { x, y } = await tab.locator("#editor .cm-content").evaluate((content, word) => {
        const texts = document.createTreeWalker(content, NodeFilter.SHOW_TEXT);
        while (texts.nextNode() && !texts.currentNode.textContent.includes(word));
        const range = new Range();
        range.setStart(texts.currentNode, texts.currentNode.textContent.indexOf(word) + 1);
        range.collapse(true);
        return range.getBoundingClientRect().toJSON();
      }, word);
      await tab.mouse.move(x + 2, y + 6);
      return tab.locator(".cm-tooltip-hover:has(.documentation)").innerText();
    },
    /** The bytes of each file of an export. */
    async exported(choice: string) {
      await tab.getByRole("button", { name: "Export", exact: true }).click();
      const [download] = await Promise.all([
        tab.waitForEvent("download"),
        tab.getByRole("button", { name: choice }).click(),
      ]);
      const [name, bytes] = [download.suggestedFilename(), readFileSync(await download.path())];
      const files = Object.entries(name.endsWith(".zip") ? unzipSync(bytes) : { [name]: bytes });
      return Object.fromEntries(files.map(([path, file]) => [path, Buffer.from(file)]));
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

let stored = 0;

/** Saves a sketch in a playground's folder, and gives its id. */
export function storeSketch(dir, files) {
  const id = `stored-${++stored}`;
  mkdirSync(join(dir, "sketches"), { recursive: true });
  writeFileSync(join(dir, "sketches", `${id}.json`), JSON.stringify({ version: 1, name: "Mine", files }));
  return id;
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
