import {
  type Boot,
  CLOSE_ENDED,
  CLOSE_LEFT,
  CLOSE_RELOAD,
  CLOSE_TOO_LARGE,
  PROTOCOL_REVISION,
  PROTOCOL_VERSION,
  type ServerMessage,
} from "../../session/protocol.ts";
import { emit, fail } from "../runtime/host.ts";

const RELOAD_KEY = "toolips:reloaded";
const RELOAD_PAUSE = 10_000;
const [FIRST_RETRY, LONGEST_RETRY] = [100, 5000];

export function showState(state: "connecting" | "live" | "offline"): void {
  const root = document.documentElement;
  // Each new socket is announced, since an upload must go on from where the server has got to.
  if (root.getAttribute("data-toolips") === state && state !== "live") return;
  root.setAttribute("data-toolips", state);
  emit(document, `toolips:${state}`);
}

/** Firefox closes a socket with this code when another page is asked for, which may never come. */
const CLOSE_GOING_AWAY = 1001;

/** Whether the user came by Back or Forward, for which a browser may show an old page or its old HTML. */
export const arrival = {
  isReturn:
    (performance.getEntriesByType("navigation")[0] as PerformanceNavigationTiming)?.type === "back_forward",
};

/**
 * Loads the page's address again with a GET, but not twice in a row, which could go on for ever. A return is
 * the user's doing and no such loop, so it does not count.
 */
export function reloadOnce(reason: string): void {
  try {
    if (!arrival.isReturn) {
      if (Date.now() - Number(sessionStorage.getItem(RELOAD_KEY)) < RELOAD_PAUSE) {
        fail("PAGE_LOST", reason);
        return;
      }
      sessionStorage.setItem(RELOAD_KEY, `${Date.now()}`);
    }
    // Reloading would repeat a POST; replacing the entry makes it a GET first.
    history.replaceState(history.state, "", location.href);
    if (location.hash) location.reload();
    else location.replace(location.href);
  } catch {
    fail("PAGE_LOST", reason);
  }
}

/** One socket after another, for as long as the page lives. */
export class Channel {
  /** Whether the server has welcomed the present socket. */
  live = false;
  ended = false;
  #socket: WebSocket | undefined;
  #failures = 0;
  #heardAt = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;
  readonly #url: string;
  readonly #silence: number;
  readonly #hello: () => Record<string, string | number>;
  readonly #receive: (message: ServerMessage, size: number) => void;

  constructor(
    url: string,
    boot: Boot,
    hello: () => Record<string, string | number>,
    receive: (message: ServerMessage, size: number) => void,
  ) {
    this.#url = url;
    this.#silence = boot.silence;
    this.#hello = hello;
    this.#receive = receive;
  }

  /** Opens a socket now, unless there is one. */
  open(): void {
    if (this.#socket || this.ended) return;
    const socket = new WebSocket(this.#address().replace(/^http/, "ws"));
    this.#socket = socket;
    this.#heardAt = Date.now();
    this.#watch();
    socket.onmessage = ({ data }) => {
      if (socket !== this.#socket) return;
      const message: ServerMessage = JSON.parse(data);
      this.#heardAt = Date.now();
      if (message[0] === "welcome") [this.live, this.#failures] = [true, 0];
      this.#receive(message, data.length);
    };
    socket.onclose = ({ code, reason }) => socket === this.#socket && this.#closed(code, reason);
  }

  send(data: string | ArrayBuffer): void {
    if (this.live && this.#socket?.readyState === 1) this.#socket.send(data);
  }

  close(code = 1000): void {
    clearTimeout(this.#timer);
    const socket = this.#socket;
    this.#socket = undefined;
    this.live = false;
    socket?.close(code);
  }

  /** Has the server free the page. With no socket to say it on, a beacon does, and brings the `unfinished` events. */
  leave(unfinished: readonly string[]): void {
    const isHeard = this.ended || (this.live && this.#socket?.readyState === 1);
    if (!isHeard) navigator.sendBeacon(this.#address(), unfinished.join("\n"));
    this.ended = true;
    this.close(CLOSE_LEFT);
  }

  #address(): string {
    const query = {
      version: PROTOCOL_VERSION,
      revision: PROTOCOL_REVISION,
      ...this.#hello(),
    } as unknown as Record<string, string>;
    return `${this.#url}?${new URLSearchParams(query)}`;
  }

  #closed(code: number, reason: string): void {
    // If the page turns out to stay, it is offline only when the next socket fails.
    const isQuiet = this.live && code === CLOSE_GOING_AWAY;
    this.close();
    if (!isQuiet) showState("offline");
    const mustReload = code === CLOSE_RELOAD || code === CLOSE_TOO_LARGE;
    this.ended = mustReload || code > CLOSE_LEFT;
    if (mustReload) reloadOnce(reason || "A message was too large.");
    else if (this.ended) {
      emit(document, "toolips:closed", { code, reason });
      if (code !== CLOSE_ENDED) fail("SOCKET_REFUSED", reason);
    } else {
      // The jitter keeps the pages of a server that restarted from all coming back at once.
      const wait = Math.min(FIRST_RETRY * 2 ** this.#failures++, LONGEST_RETRY) * (0.5 + Math.random());
      this.#timer = setTimeout(() => this.open(), wait);
    }
  }

  /** A dead connection may never report that it closed, so silence counts as a close. */
  #watch(): void {
    clearTimeout(this.#timer);
    const left = this.#heardAt + this.#silence - Date.now();
    if (left > 0) this.#timer = setTimeout(() => this.#watch(), left);
    else this.#closed(0, "");
  }
}
