// happy-dom wraps a classic script in a function, which hides its globals and fails on a last-line comment,
// and fetches it with a blocking request. So those are run here. Modules are left to happy-dom.
import { runInContext } from "node:vm";
import type { PropertySymbol } from "happy-dom";
import { ToolipsError } from "../../base/error.ts";
import { type Gate, ISLANDS } from "../../browser/islands/gate.ts";
import { ASSET_ATTRIBUTE } from "../../components/html/facts.ts";
import type { Network } from "../network.ts";
import type { FrameHooks } from "./frame.ts";
import { type Dom, inertScripts } from "./parser.ts";

const CLASSIC = /^$|^(text|application)\/(x-)?(java|ecma)script/i;

/** Runs each classic script of a document once, when it joins the page. */
export class Scripts {
  /** Settles when all scripts so far have run. */
  ran: Promise<void> = Promise.resolve();
  readonly #window: Dom;
  readonly #network: Network;
  readonly #hooks: FrameHooks;

  constructor(window: Dom, symbols: typeof PropertySymbol, network: Network, hooks: FrameHooks) {
    this.#window = window;
    this.#network = network;
    this.#hooks = hooks;
    // Islands need a real browser. With this in place, the script that would start them does nothing.
    Object.assign(window, { [ISLANDS]: ((_, fire) => fire()) satisfies Gate });
    const { document } = window;
    const create = document.createElementNS.bind(document) as (space: string, tag: string) => Element;
    const createElementNS = (...given: [string, string]): Element => {
      const element = create(...given);
      if (element instanceof window.HTMLScriptElement) this.#watch(element, symbols);
      return element;
    };
    Object.assign(document, { createElementNS });
  }

  #watch(script: HTMLScriptElement, { connectedToDocument, disableEvaluation }: typeof PropertySymbol): void {
    const connect = Reflect.get(script, connectedToDocument) as () => void;
    let started = false;
    Reflect.set(script, connectedToDocument, () => {
      const isClassic = CLASSIC.test(script.type ?? "");
      const isSkipped = !this.#hooks.settings.scripts && !script.hasAttribute(ASSET_ATTRIBUTE);
      const isInert = started || isSkipped || inertScripts.has(script) || script.closest("noscript") !== null;
      started = true;
      Reflect.set(script, disableEvaluation, isClassic || isInert);
      connect.call(script);
      // The client holds later work back until a script that it has added has loaded.
      if (isSkipped && script.src)
        queueMicrotask(() => script.dispatchEvent(new this.#window.Event("error")));
      if (!isClassic || isInert) return;
      if (script.src)
        this.ran = this.#hooks.track(this.ran.then(() => this.#load(script)).catch(this.#hooks.fail));
      else this.#run(script, script.text);
    });
  }

  async #load(script: HTMLScriptElement): Promise<void> {
    const { Event, document } = this.#window;
    const { status, body } = await this.#network.fetch(new URL(script.src));
    if (script.hasAttribute("defer") && document.readyState === "loading") {
      document.addEventListener("readystatechange", () => status === 200 && this.#run(script, `${body}`), {
        once: true,
      });
    } else if (status === 200) this.#run(script, `${body}`);
    script.dispatchEvent(new Event(status === 200 ? "load" : "error"));
  }

  #run(script: HTMLScriptElement, code: string): void {
    const window = this.#window;
    const makeCurrent = (value: HTMLScriptElement | null): unknown =>
      Object.defineProperty(window.document, "currentScript", { value, configurable: true });
    makeCurrent(script);
    try {
      runInContext(code, window, { filename: script.src || window.location.href });
    } catch (cause) {
      this.#hooks.fail(scriptFailed(cause));
    }
    makeCurrent(null);
  }
}

export function scriptFailed(cause: unknown): ToolipsError {
  const advice = "If it needs a real browser or another site, pass { scripts: false } to visit.";
  return new ToolipsError("SCRIPT_FAILED", `A script of the page threw ${cause}. ${advice}`, { cause });
}
