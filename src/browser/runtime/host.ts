import type { ErrorCode } from "../../base/error-codes.ts";
import type { Address, Trigger } from "../../components/modifier/operations.ts";

/** What a client callback did to an element. Attributes come as a list of names. */
export type Change = "replaced" | "content" | "loose" | "value" | readonly string[];

/** What `extras.ts` offers. That file fills it, so that this one imports nothing from it, not even a type. */
// biome-ignore lint/suspicious/noEmptyInterface: extras.ts fills it
export interface Extras {}

/** The parts of the client that a live page replaces with its own. */
export const host = {
  find: (address: Address): Element | null | undefined => document.getElementById(address as string),
  /** Takes an event for a server callback. */
  send(_element: Element, _trigger: Trigger, _event: Event): void {},
  /** Is told of an event that will be sent later. */
  holds: undefined as ((element: Element, trigger: Trigger) => void) | undefined,
  /** Whether an event was caused by a patch, and not by the user. */
  ignores: (_event: Event): boolean => false,
  changed(_element: Element, _change: Change): void {},
  /** Aborts when a navigation swaps the page out, which ends its timers and listeners. */
  stay: new AbortController(),
  /** The element whose binding is running. Timers and listeners that it starts end when it leaves the page. */
  owner: document.documentElement as Element,
  extras: undefined as Extras | undefined,
};

/** Fires a bubbling custom event. */
export function emit(target: EventTarget, type: string, detail?: unknown): void {
  target.dispatchEvent(new CustomEvent(type, { bubbles: true, detail }));
}

/** Logs a failure and raises `toolips:error`. */
export function fail(code: ErrorCode, message: string): void {
  console.error(`toolips: ${message}`);
  emit(document, "toolips:error", { code, message });
}
