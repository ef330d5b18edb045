/// <reference lib="dom" preserve="true" />

import { parseCookie } from "cookie";
import { describe, ToolipsError } from "../base/error.ts";
import { ignore } from "../base/promises.ts";
import { unknownName } from "../components/element/tree.ts";
import type { Server } from "../server/server.ts";
import { Browsing, type TabSettings } from "./browsing.ts";
import { isOpen } from "./dom/top-layer.ts";
import type { Gestures } from "./gestures.ts";
import type { Network } from "./network.ts";

/**
 * A visitor's open page. A target is an element's name, or else a CSS selector. Each action resolves once
 * the server's answer has been applied, and rejects if a callback, a route or a script has failed.
 *
 * @example
 * await tab.type("title", "Buy milk");
 * await tab.press("Enter");
 * expect(tab.texts("#list li")).toEqual(["Buy milk"]);
 */
export class Tab {
  readonly #browsing: Browsing;

  private constructor(browsing: Browsing) {
    this.#browsing = browsing;
  }

  /** @internal */
  static async open(network: Network, path: string, settings: TabSettings): Promise<Tab> {
    const tab = new Tab(new Browsing(network, settings));
    try {
      await tab.goto(path);
      return tab;
    } catch (error) {
      await tab.close().catch(ignore);
      throw error;
    }
  }

  /** The server behind the page. Pass it to `visit` for a second visitor. */
  get server(): Server {
    return this.#browsing.network.server;
  }

  /** The address that the tab shows. */
  get url(): URL {
    return new URL(this.document.location.href);
  }

  /** The status of the answer that is shown, after redirects; 0 for another site, which is never fetched. */
  get status(): number {
    return this.#browsing.shown.frame.answer.status;
  }

  /** Whether the page's socket is open. It is not once the server has closed the page, as at a logout. */
  get live(): boolean {
    return this.document.documentElement.getAttribute("data-toolips") === "live";
  }

  get title(): string {
    return this.document.title;
  }

  /** The name of the element that has the focus. */
  get focused(): string | undefined {
    const { activeElement, body } = this.document;
    return (activeElement !== body && activeElement?.id) || undefined;
  }

  /** The cookies that the visitor would send to this address, HttpOnly ones included. */
  get cookies(): Record<string, string | undefined> {
    return { ...parseCookie(this.#browsing.network.jar.header(this.url.pathname)) };
  }

  /** The messages of each `alert` so far. */
  get alerts(): readonly string[] {
    return this.#browsing.alerts;
  }

  /** The lines of each `log` so far. */
  get logs(): readonly string[] {
    return this.#browsing.logs;
  }

  /** The page's DOM, for what the other members do not cover. */
  get document(): Document {
    return this.#browsing.shown.frame.window.document;
  }

  /** The one element that a target means. Throws if there is none, or several. */
  element(target: string): HTMLElement {
    const [first, ...others] = this.#all(target);
    if (first && others.length === 0) return first;
    if (first) {
      const why = `${describe(target)} matches ${others.length + 1} elements. Narrow it, as with :nth-child(1).`;
      throw new ToolipsError("BAD_TARGET", why);
    }
    const names = this.#all("[id]").map(({ id }) => id);
    throw unknownName(target, "the page", names);
  }

  /** Whether any element matches. */
  has(target: string): boolean {
    return this.count(target) > 0;
  }

  /** How many elements match. */
  count(target: string): number {
    return this.#all(target).length;
  }

  /** The text in an element, or in the whole body, without that of scripts and styles. */
  text(target?: string): string {
    return textIn(target === undefined ? this.document.body : this.element(target));
  }

  /** The text of each element that matches. */
  texts(target: string): string[] {
    return this.#all(target).map(textIn);
  }

  /** The HTML inside an element, or inside the body. */
  html(target?: string): string {
    return (target === undefined ? this.document.body : this.element(target)).innerHTML;
  }

  /** What a field or an editable element holds now. */
  value(target: string): string {
    const field = this.element(target) as HTMLInputElement;
    return field.value ?? field.getAttribute("value") ?? textIn(field);
  }

  /** Whether a checkbox or radio button is ticked. */
  checked(target: string): boolean {
    return (this.element(target) as HTMLInputElement).checked === true;
  }

  /** Whether a dialog, a `details` element or a popover is open. */
  isOpen(target: string): boolean {
    return isOpen(this.element(target));
  }

  /** An attribute's text, or `undefined` if the element lacks it. */
  attribute(target: string, name: string): string | undefined {
    return this.element(target).getAttribute(name) ?? undefined;
  }

  /** Clicks as a mouse does. Rejects if the element is disabled or hidden. */
  click(target: string): Promise<void> {
    return this.#act((hands) => hands.click(this.element(target)));
  }

  doubleClick(target: string): Promise<void> {
    return this.#act((hands) => {
      const element = this.element(target);
      for (const count of [1, 2]) hands.click(element, count);
      hands.mouse(element, "dblclick", 2);
    });
  }

  /** Types at the end of a field, a key at a time. */
  type(target: string, text: string): Promise<void> {
    return this.#act((hands) => hands.type(this.element(target), text));
  }

  /** Replaces what a field holds. */
  fill(target: string, text: string | number): Promise<void> {
    return this.#act((hands) => hands.fill(this.element(target), `${text}`));
  }

  /** Presses keys, written as for `bind`: in the target if there is one, or else where the focus is. */
  press(keys: string): Promise<void>;
  press(target: string, keys: string): Promise<void>;
  press(first: string, second?: string): Promise<void> {
    return this.#act((hands) => {
      if (second !== undefined) hands.reach(this.element(first));
      hands.press(second ?? first);
    });
  }

  /** Chooses a select's options, by value or by text. */
  select(target: string, ...options: string[]): Promise<void> {
    return this.#act((hands) => hands.select(this.element(target), options));
  }

  /** Ticks a checkbox or radio button, unless it is ticked already. */
  check(target: string): Promise<void> {
    return this.#act((hands) => hands.check(this.element(target), true));
  }

  uncheck(target: string): Promise<void> {
    return this.#act((hands) => hands.check(this.element(target), false));
  }

  /** Chooses files in a file input: `new File(["a,b"], "table.csv")`, with the global `File`. */
  upload(target: string, ...files: File[]): Promise<void> {
    return this.#act((hands) => hands.upload(this.element(target), files));
  }

  /** Submits a form, or the form that the target is in. Rejects if a field is not valid. */
  submit(target = "form"): Promise<void> {
    return this.#act((hands) => hands.submit(this.element(target)));
  }

  focus(target: string): Promise<void> {
    return this.#act((hands) => hands.reach(this.element(target)));
  }

  /** Leaves the field that has the focus, which fires its `change` if it was edited. */
  blur(): Promise<void> {
    return this.#act((hands) => hands.focus(null));
  }

  /** Fires any event, with properties such as `detail` or `clientX`. */
  fire(target: string, type: string, properties: Readonly<Record<string, unknown>> = {}): Promise<void> {
    return this.#act(() => {
      const { detail, ...others } = properties;
      const { CustomEvent } = this.#browsing.shown.frame.window;
      const event = new CustomEvent(type, { bubbles: true, cancelable: true, detail });
      this.element(target).dispatchEvent(Object.assign(event, others));
    });
  }

  /** Loads a path of the app, below its `basePath`. */
  async goto(path: string): Promise<void> {
    const { base } = this.#browsing.network;
    this.#browsing.navigate(path.startsWith("/") ? new URL(base + path) : new URL(path, `${base}/`));
    await this.settle();
  }

  /** Loads the present address again, as a new page. */
  reload(): Promise<void> {
    return this.#act(() => this.#browsing.navigate(this.url));
  }

  /** Opens another tab of the same visitor. */
  newTab(path = "/"): Promise<Tab> {
    return Tab.open(this.#browsing.network, path, this.#browsing.settings);
  }

  /** Cuts the socket, and resolves when the client has connected again. */
  reconnect(): Promise<void> {
    return this.#act(() => this.#browsing.shown.frame.wire.cut());
  }

  /** Waits until all that the page has begun is answered. Each action does so itself. */
  settle(): Promise<void> {
    return this.#browsing.settle();
  }

  /**
   * Waits until none of the page's loads, tasks and deferred parts is running, and the page shows what they did.
   *
   * @example
   * await tab.click("import");
   * await tab.idle();
   */
  idle(): Promise<void> {
    return this.#browsing.settle(true);
  }

  /**
   * Waits for a push, such as a timer's: until the check neither throws nor gives `false`.
   *
   * @example
   * await tab.until(() => tab.text("status") === "Done");
   */
  until(check: () => unknown): Promise<void> {
    return this.#browsing.until(check);
  }

  /** Leaves the page. Rejects if something has failed since the last action. */
  close(): Promise<void> {
    return this.#browsing.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #act(action: (hands: Gestures) => unknown): Promise<void> {
    await action(this.#browsing.shown.gestures);
    await this.settle();
  }

  #all(target: string): HTMLElement[] {
    const { document } = this;
    const named = document.getElementById(target);
    try {
      return named ? [named] : [...document.querySelectorAll<HTMLElement>(target)];
    } catch {
      // A name that is not on the page need not be a valid selector.
      return [];
    }
  }
}

function textIn(node: Node): string {
  if (node.nodeType === 3) return node.nodeValue ?? "";
  const shown = [...node.childNodes].filter(({ nodeName }) => !/^(script|style|noscript)$/i.test(nodeName));
  return shown.map(textIn).join("");
}
