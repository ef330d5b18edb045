import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { parse } from "@babel/parser";
import { onTestFinished } from "vitest";
import { isExpected } from "../../support/transport.ts";
import type { Browser, BrowserWindow, KeyStep, MouseStep } from "./engine.ts";
import { choose, fill, findAll, markLeaving, pointOn } from "./in-page.ts";
import { temporaryFolder } from "./programs.ts";

const PATIENCE = 40_000;
const BUTTONS = { left: 0, middle: 1, right: 2 };

/** A function, or statements whose last gives the value. */
type Code = string | ((...args: never[]) => unknown);

function expressionOf(code: Code, argument?: unknown): string {
  if (typeof code !== "string") return `(${code})(${JSON.stringify(argument) ?? ""})`;
  const last = parse(code, { allowAwaitOutsideFunction: true }).program.body.at(-1);
  const at = last?.type === "ExpressionStatement" ? last.start : code.length;
  return `(async () => { ${code.slice(0, at)}\n;return ${code.slice(at)}\n})()`;
}

/** WebKit never answers a script whose page it has frozen for Back. The caller then asks the next page. */
function unlessFrozen(answer: Promise<unknown>) {
  return Promise.race([answer, delay(4000, undefined, { ref: false })]);
}

const all = (selector: string) => `(${findAll})(${JSON.stringify(selector)})`;

function clicks({ button = "left", clickCount = 1 }): MouseStep[] {
  const click = (["pointerDown", "pointerUp"] as const).map((type) => ({ type, button: BUTTONS[button] }));
  return Array.from({ length: clickCount }, () => click).flat();
}

function chord(keys: string[]): KeyStep[] {
  return [
    ...keys.map((value) => ({ type: "keyDown", value }) as const),
    ...keys.toReversed().map((value) => ({ type: "keyUp", value }) as const),
  ];
}

/**
 * A tab of any engine, with Playwright's names. A selector is CSS, and may end in `:text("part")` or
 * `:text-is("whole")`. A method that takes one waits for its element, and uses the first.
 */
export class Tab {
  /** The answer to each alert, confirm and prompt to leave. WebKit gives it at the tab's next command. */
  acceptsDialogs = true;
  #problems: string[] = [];
  #dialogs: string[] = [];
  #window: BrowserWindow;
  #closed: Promise<unknown> | undefined;

  static async open(browser: Browser) {
    const tab = new Tab();
    tab.#window = await browser.open({
      problem: (message) => isExpected(message) || tab.#problems.push(message),
      dialog: (message) => tab.#dialogs.push(message) && tab.acceptsDialogs,
    });
    return tab;
  }

  keyboard = {
    /** Presses a key for each character; "\n" is Enter. */
    type: (text: string) =>
      this.#window.keys([...text].flatMap((key) => chord([key === "\n" ? "Enter" : key]))),
    /** Presses a key, such as "Enter" or "Alt+n". */
    press: (keys: string) => this.#window.keys(chord(keys.split(/\+(?=.)/))),
    down: (value: string) => this.#window.keys([{ type: "keyDown", value }]),
    up: (value: string) => this.#window.keys([{ type: "keyUp", value }]),
  };

  mouse = {
    move: (x: number, y: number) => this.#window.mouse([{ type: "pointerMove", x, y }]),
    down: () => this.#window.mouse([{ type: "pointerDown", button: 0 }]),
    up: () => this.#window.mouse([{ type: "pointerUp", button: 0 }]),
    /** The options are `button` ("left", "middle" or "right") and `clickCount`. */
    click: (x: number, y: number, options = {}) =>
      this.#window.mouse([{ type: "pointerMove", x, y }, ...clicks(options)]),
  };

  /** Runs code in the page. The argument and the result travel as JSON. */
  async evaluate(code: Code, argument?: unknown) {
    const json = await this.#window.evaluate(
      `(async () => JSON.stringify({ value: await ${expressionOf(code, argument)} }))()`,
    );
    return JSON.parse(json).value;
  }

  /** Waits until code is truthy in the page, through any navigation. */
  waitForFunction(code: Code, argument?: unknown) {
    const expression = `!!(await ${expressionOf(code, argument)})`;
    return this.#retry(`${code}`, async () => {
      if (!(await unlessFrozen(this.evaluate(expression)))) throw new Error("It is not so.");
    });
  }

  /** Waits until an element is in the document, visible or not, or with `state: "detached"`, until none is. */
  waitForSelector(selector: string, { state = "attached" } = {}) {
    return this.#retry(`${selector} to be ${state}`, async () => {
      const count = await this.count(selector);
      if (count > 0 === (state === "detached")) throw new Error(`There are ${count}.`);
    });
  }

  /** Waits until the socket is open and every event has been answered. */
  settle() {
    return this.waitForSelector("html[data-toolips=live]:not([aria-busy], :has([aria-busy]))");
  }

  /** Runs `action(element, argument)` in the page, again and again until it does not throw. */
  $eval(selector: string, action: (element, argument) => unknown, argument?: unknown) {
    return this.#retry(selector, () =>
      this.evaluate(`const [element] = ${all(selector)};
        if (!element) throw new Error("There is none.");
        (${action})(element, ${JSON.stringify(argument)})`),
    );
  }

  /** Uncaught errors and console errors so far, in the engine's words. WebKit misses those of a loading page. */
  problems = () => this.evaluate("").then(() => [...this.#problems]);
  /** The message of each dialog so far. */
  dialogs = () => this.evaluate("").then(() => [...this.#dialogs]);

  count = (selector: string) => this.evaluate(`${all(selector)}.length`);
  allTextContents = (selector: string) => this.evaluate(`${all(selector)}.map((one) => one.textContent)`);
  textContent = (selector: string) => this.$eval(selector, (element) => element.textContent);
  inputValue = (selector: string) => this.$eval(selector, (field) => field.value);
  isChecked = (selector: string) => this.$eval(selector, (field) => field.checked);
  getAttribute = (selector: string, name: string) =>
    this.$eval(selector, (element, name) => element.getAttribute(name), name);
  title = () => this.evaluate("document.title");
  url = () => this.evaluate("location.href");

  async click(selector: string, options = {}) {
    const { x, y } = await this.$eval(selector, pointOn);
    await this.mouse.click(x, y, options);
  }

  dblclick = (selector: string) => this.click(selector, { clickCount: 2 });
  focus = (selector: string) => this.$eval(selector, (element) => element.focus());
  fill = (selector: string, text: string) => this.$eval(selector, fill, text);
  /** Chooses by value, with the events of a choice. A select's own list is out of a driver's reach. */
  selectOption = (selector: string, values: string | string[]) =>
    this.$eval(selector, choose, [values].flat());

  /** Chooses files, which are written to disk first. The browser takes each one's type from its name. */
  async setInputFiles(selector: string, ...files: { name: string; buffer: Buffer | string }[]) {
    const folder = temporaryFolder();
    onTestFinished(folder.remove);
    const paths = files.map(({ name, buffer }) => {
      const path = join(mkdtempSync(join(folder.path, "file")), name);
      writeFileSync(path, buffer);
      return path;
    });
    await this.waitForSelector(selector);
    await this.#window.chooseFiles(`${all(selector)}[0]`, paths);
  }

  /** Does something that leaves the page, and waits for the next to load, or with "commit" only to begin. */
  async leave(action: () => Promise<unknown>, { waitUntil = "load" } = {}) {
    await this.evaluate(markLeaving);
    await unlessFrozen(action());
    await this.waitForFunction(
      (early) => !window.isLeaving && (early || document.readyState === "complete"),
      waitUntil === "commit",
    );
  }

  goto = (url: string, options = {}) => this.leave(() => this.#window.navigate(url), options);
  goBack = () => this.#leaveBy("history.back()");
  goForward = () => this.#leaveBy("history.forward()");
  reload = () => this.#leaveBy("location.reload()");

  async screenshot(path: string) {
    writeFileSync(path, await this.#window.screenshot());
  }

  close() {
    this.#closed ??= this.#window.close();
    return this.#closed;
  }

  /** The timer lets the script answer before its page goes. */
  #leaveBy(code: string) {
    return this.leave(() => this.evaluate(`setTimeout(() => ${code})`));
  }

  async #retry<T>(what: string, attempt: () => Promise<T>): Promise<T> {
    const failure = new Error(`Waited in vain for ${what}`);
    const end = performance.now() + PATIENCE;
    for (let pause = 5; ; pause = Math.min(pause * 2, 100)) {
      try {
        return await attempt();
      } catch (cause) {
        if (this.#closed || performance.now() > end) throw Object.assign(failure, { cause });
      }
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }
}
