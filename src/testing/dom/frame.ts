import { setImmediate as nextTurn } from "node:timers/promises";
import { ToolipsError } from "../../base/error.ts";
import type { ErrorCode } from "../../base/error-codes.ts";
import { ignore } from "../../base/promises.ts";
import { escapeHtml } from "../../components/html/escape.ts";
import type { Answer, Network } from "../network.ts";
import { Wire } from "../wire.ts";
import { useOneFormIdentity, useStandardFormData } from "./form-data.ts";
import { interceptNavigation, type Navigate } from "./navigation.ts";
import { type Dom, parsePage, useStandardParser } from "./parser.ts";
import { Scripts, scriptFailed } from "./scripts.ts";
import { useTopLayer } from "./top-layer.ts";

type HappyDom = typeof import("happy-dom");

/** The failures of an upload that are the app's own limits at work. */
const REFUSED_FILES: ErrorCode[] = ["UPLOAD_TOO_LARGE", "TOO_MANY_FILES", "UPLOAD_TYPE"];

/** What a document needs from its tab. */
export interface FrameHooks {
  readonly settings: { readonly scripts: boolean };
  readonly navigate: Navigate;
  /** Has actions wait for some work. */
  track<T>(work: Promise<T>): Promise<T>;
  fail(error: unknown): void;
  alert(message: string): void;
  log(message: string): void;
}

export async function loadHappyDom(): Promise<HappyDom> {
  try {
    return await import("happy-dom");
  } catch (cause) {
    const why = "toolips/testing needs happy-dom, which did not load. Run: npm install --save-dev happy-dom";
    throw new ToolipsError("MISSING_DEPENDENCY", why, { cause });
  }
}

/** One document in happy-dom, whose requests and sockets all go to the server under test. */
export class Frame {
  readonly window: Dom;
  readonly wire: Wire;
  readonly answer: Answer;
  readonly #network: Network;
  readonly #happy: InstanceType<HappyDom["Window"]>;
  readonly #scripts: Scripts;
  #uploading = false;

  static async create(network: Network, answer: Answer, hooks: FrameHooks): Promise<Frame> {
    return new Frame(await loadHappyDom(), network, answer, hooks);
  }

  private constructor(happyDom: HappyDom, network: Network, answer: Answer, hooks: FrameHooks) {
    this.#network = network;
    this.answer = answer;
    this.wire = new Wire(network);
    this.#happy = new happyDom.Window({ url: answer.url.href, settings: this.#settings(hooks) });
    const window = this.#happy as unknown as Dom;
    this.window = window;
    this.#scripts = new Scripts(window, happyDom.PropertySymbol, network, hooks);
    useStandardParser(window);
    useStandardFormData(window);
    useTopLayer(window);
    useOneFormIdentity(window, happyDom.PropertySymbol.proxy);
    interceptNavigation(window, hooks.navigate);
    const guard = (action: () => void): void => {
      try {
        action();
      } catch (error) {
        hooks.fail(error);
      }
    };
    let wasLive = false;
    let refusal: ToolipsError | undefined;
    // With no layout, the client shows in an alert the refusal of files that the app has left to it.
    const alert = (message: string): void => (refusal ? hooks.fail(refusal) : hooks.alert(message));
    Object.assign(window, { WebSocket: this.wire.socketClass(guard), alert });
    window.navigator.sendBeacon = (url, body = null) => {
      // As in a browser, nobody hears how it ends.
      network
        .fetch(new URL(url, answer.url), { method: "POST", headers: { origin: answer.url.origin }, body })
        .catch(ignore);
      return true;
    };
    window.console.log = (...values) => hooks.log(values.slice(values[0] === "%s" ? 1 : 0).join(" "));
    // Of two elements that share a name, happy-dom would give the older and not the first.
    window.document.getElementById = (id) =>
      [...window.document.querySelectorAll<HTMLElement>("[id]")].find(
        (element) => element.getAttribute("id") === id,
      ) ?? null;
    Object.defineProperty(window.document, "cookie", {
      get: () => network.jar.header(window.location.pathname, true),
      set: (line: string) => network.jar.take(line, window.location.pathname),
    });
    window.addEventListener("error", ({ error }) => error && hooks.fail(scriptFailed(error)));
    window.addEventListener("toolips:upload", (event) => {
      this.#uploading = (event as CustomEvent<{ state: string }>).detail.state === "progress";
    });
    window.addEventListener("toolips:live", () => (wasLive = true));
    window.addEventListener("toolips:error", (event) => {
      const { code, message } = (event as CustomEvent<{ code: ErrorCode; message: string }>).detail;
      // Like a 403, a logout that closes the page is an answer and no failure.
      if (code === "SOCKET_REFUSED" && wasLive && this.wire.forbidden) return;
      if (REFUSED_FILES.includes(code)) {
        refusal = new ToolipsError(code, message);
        return queueMicrotask(() => (refusal = undefined));
      }
      const fromServer = this.wire.callbackFailures.has(message) ? network.serverErrors.claim() : undefined;
      hooks.fail(fromServer ?? new ToolipsError(code, message));
    });
  }

  /** What the page is waiting for, if anything. */
  get awaited(): string | undefined {
    if (this.window.document.documentElement?.hasAttribute("data-toolips-navigating")) return "a navigation";
    return this.wire.awaited ?? (this.#uploading ? "an upload" : undefined);
  }

  /** Parses the answer and runs its scripts. Anything but HTML shows as text. */
  async load(): Promise<void> {
    const { document, Event } = this.window;
    const { headers, body } = this.answer;
    const isHtml = /html/.test(headers.get("content-type") ?? "");
    let readyState = "loading";
    Object.defineProperty(document, "readyState", { get: () => readyState });
    const parsing = parsePage(this.window, isHtml ? `${body}` : `<pre>\n${escapeHtml(`${body}`)}`);
    while (!parsing.next().done) await this.#scripts.ran;
    readyState = "interactive";
    document.dispatchEvent(new Event("readystatechange"));
    document.dispatchEvent(new Event("DOMContentLoaded", { bubbles: true }));
    document.querySelector<HTMLElement>("[autofocus]")?.focus();
    readyState = "complete";
    this.window.dispatchEvent(new Event("load"));
  }

  /** Leaves the page as a browser does, so that the server frees it. */
  async close(): Promise<void> {
    this.window.dispatchEvent(new this.window.Event("pagehide"));
    await nextTurn();
    this.wire.cut();
    await this.#happy.happyDOM.close();
  }

  #settings(hooks: FrameHooks): import("happy-dom").IOptionalBrowserSettings {
    return {
      enableJavaScriptEvaluation: true,
      suppressInsecureJavaScriptEnvironmentWarning: true,
      enableCSSFileLoading: true,
      navigation: {
        disableMainFrameNavigation: true,
        disableChildFrameNavigation: true,
        disableChildPageNavigation: true,
        disableFallbackToSetURL: true,
      },
      fetch: {
        interceptor: {
          beforeAsyncRequest: ({ request, window }) =>
            hooks.track(this.#fetch(request as unknown as Request)).then(({ url, status, headers, body }) => {
              if (status === 0) throw new TypeError(`A page under test cannot reach ${url.host}.`);
              const response = new window.Response(body, { status, headers: [...headers] });
              return Object.assign(response, { url: url.href, redirected: url.href !== request.url });
            }),
          beforeSyncRequest: ({ request }) => {
            throw new Error(
              `A page under test cannot make a synchronous request, as it did to ${request.url}.`,
            );
          },
        },
      },
    };
  }

  async #fetch(request: Request): Promise<Answer> {
    const { url, method, headers } = request;
    const body = request.body ? new Uint8Array(await request.arrayBuffer()) : null;
    return this.#network.fetch(new URL(url), { method, headers: [...headers], body });
  }
}
