import {
  type Boot,
  CLOSE_ENDED,
  CLOSE_GOING_AWAY,
  CLOSE_LEFT,
  CLOSE_RELOAD,
  CLOSE_TOO_LARGE,
  FETCH_FAILED,
  type FetchMessage,
  PART,
  PROTOCOL_REVISION,
  PROTOCOL_VERSION,
  type ServerMessage,
  unpack,
} from "../../session/protocol.ts";
import { emit, fail } from "../runtime/host.ts";
import { withOwnNonce } from "../runtime/policy.ts";
import { type Modules, modules, use } from "./on-demand.ts";

const RELOAD_KEY = "toolips:reloaded";
const RELOAD_PAUSE = 10_000;
const [FIRST_RETRY, LONGEST_RETRY] = [100, 5000];
/** How long a WebSocket may stay silent before plain HTTP is tried: at first, and once that has been needed. */
const [FIRST_PATIENCE, LATER_PATIENCE] = [3000, 1000];
/** Where a WebSocket has worked, this many failures, some six seconds, are put down to an outage and not to the network. */
const OUTAGE_TRIES = 5;

/** A WebSocket, or what the `polling` module makes in its place. */
export interface Socket {
  readonly readyState?: number;
  send?(data: string | ArrayBuffer): void;
  close?(code: number): void;
  onmessage?(event: { data: string }): void;
  onclose?(event: { code: number; reason: string }): void;
}

export function showState(state: "connecting" | "live" | "offline"): void {
  const root = document.documentElement;
  // Each new socket is announced, since an upload must go on from where the server has got to.
  if (root.getAttribute("data-toolips") === state && state !== "live") return;
  root.setAttribute("data-toolips", state);
  emit(document, `toolips:${state}`);
}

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
  #socket: Socket | undefined;
  #failures = 0;
  /** Whether the last socket on which the server was heard was a WebSocket. */
  #hadWebSocket: boolean | undefined;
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

  /** Opens a socket now, unless there is one. Each time, a WebSocket has the first try. */
  open(): void {
    if (this.#socket || this.ended) return;
    let socket: Socket = {};
    try {
      socket = new WebSocket(this.#address().replace(/^http/, "ws")) as Socket;
    } catch {
      // A policy may forbid WebSockets. That is the same as one that never answers.
    }
    this.#listen(socket, true);
  }

  send(data: string | ArrayBuffer): void {
    if (this.live && this.#socket?.readyState === 1) this.#socket.send?.(data);
  }

  close(code = 1000): void {
    clearTimeout(this.#timer);
    const socket = this.#socket;
    this.#socket = undefined;
    this.live = false;
    socket?.close?.(code);
  }

  /** Has the server free the page. With no socket to say it on, a beacon does, and brings the `unfinished` events. */
  leave(unfinished: readonly string[]): void {
    const isHeard = this.ended || (this.live && this.#socket?.readyState === 1);
    if (!isHeard) navigator.sendBeacon(this.#address(), unfinished.join("\n"));
    this.ended = true;
    this.close(CLOSE_LEFT);
  }

  /** Makes a socket the present one. One that is on trial gives way to plain HTTP unless the server is heard on it. */
  #listen(socket: Socket, isOnTrial?: boolean): void {
    const isWebSocket = isOnTrial;
    let parts = "";
    let theirs: string | undefined;
    const isUnheard = (): unknown => isOnTrial && socket === this.#socket;
    const poll = ({ open }: Modules["polling"]): void => {
      if (!isUnheard()) return;
      this.close();
      this.#listen(open(this.#address(), this.#silence));
    };
    const patience = Math.min(modules.polling ? LATER_PATIENCE : FIRST_PATIENCE, this.#silence / 2);
    setTimeout(() => isUnheard() && use("polling", poll), patience);
    this.#socket = socket;
    this.#heardAt = Date.now();
    this.#watch();
    socket.onmessage = ({ data }) => {
      if (socket !== this.#socket) return;
      const isPart = data[0] === PART;
      // A part is answered as a ping is, so that the server too hears of life.
      const text = isPart ? '["ping"]' : unpack(parts + data);
      const message: ServerMessage | FetchMessage = JSON.parse(withOwnNonce(text, theirs));
      parts = isPart ? parts + data.slice(1) : "";
      isOnTrial = false;
      this.#hadWebSocket = isWebSocket;
      this.#heardAt = Date.now();
      if (message[0] === "welcome") [this.live, this.#failures, theirs] = [true, 0, message[1].nonce];
      // The server revives the page for this request, which passes all that guards its address.
      if (message[0] === "fetch")
        fetch(message[1], message[2])
          .then((response) => response.text().then(() => response.status))
          .catch(() => FETCH_FAILED)
          .then((status) => socket.send?.(`["fetched",${status}]`));
      else this.#receive(message, text.length);
    };
    socket.onclose = ({ code, reason }) => {
      const closed = (): unknown => socket === this.#socket && this.#closed(code, reason);
      // The lower codes are the browser's own, or a proxy's.
      const mayBeBlocked = code < CLOSE_TOO_LARGE && (!this.#hadWebSocket || this.#failures > OUTAGE_TRIES);
      if (isUnheard() && mayBeBlocked) use("polling", poll, closed);
      else closed();
    };
  }

  #address(): string {
    const query = {
      version: PROTOCOL_VERSION,
      revision: PROTOCOL_REVISION,
      parts: 1,
      packed: 1,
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
      const cause = code === CLOSE_ENDED ? "ended" : reason.startsWith("Cookies") ? "cookies" : "refused";
      document.documentElement.setAttribute("data-toolips-closed", cause);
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
