// The operations that modifiers record and the client applies. The client shares this file.
import type { Firing } from "../events/trigger.ts";

/** An element: its name, or a named ancestor (`0` for the root) followed by child indices. */
export type Address = string | readonly [string | 0, ...number[]];

/** Text, or what the browser reads when the operation runs: an element's state, several joined, or one taken as a boolean attribute. */
export type Value =
  | string
  | { readonly of: string; readonly read: "value" | "text" | "checked" }
  | { readonly of: string; readonly attribute: string }
  | { readonly join: readonly Value[] }
  | { readonly flag: Value };

/** Values by attribute or CSS property. `null` removes one. */
export type Values = Readonly<Record<string, Value | null>>;

/** The arguments of each operation on an element, after its address. */
export interface ElementOperations {
  text: [text: Value];
  children: [html: string];
  /** An index counts child elements; -1 is the end. */
  insert: [index: number, html: string];
  move: [parent: Address, index: number];
  remove: [];
  set: [attributes: Values];
  value: [value: Value | boolean | readonly string[]];
  style: [declarations: Values, replace?: boolean];
  /** With `add` left out, each class is toggled. */
  class: [classes: readonly string[], add?: boolean];
  focus: [];
  blur: [];
  trigger: [event: string];
  select: [start: number, end: number];
  reveal: [options: object];
  /** When the element's transition or animation ends: runs operations, or tells the server this number. */
  next: [then: Program | number];
  animate: [play: boolean];
  showModal: [];
  showPopover: [];
  close: [];
  playback: [changes: PlaybackChanges<Value>];
}

/**
 * The state of an `audio` or `video` element.
 *
 * @example
 * const hasBegun = (playback: Playback) => playback.currentTime > 0;
 */
export interface Playback {
  readonly paused: boolean;
  /** The position, in seconds. */
  readonly currentTime: number;
  /** From 0 to 1. */
  readonly volume: number;
  readonly muted: boolean;
}

/**
 * Parts of a Playback. In a client callback, each may be read from the page.
 *
 * @example
 * const replay: PlaybackChanges = { currentTime: 0, paused: false };
 */
export type PlaybackChanges<Ref = never> = { readonly [Name in keyof Playback]?: Playback[Name] | Ref };

/** The arguments of each operation on the page as a whole. */
export interface PageOperations {
  /** Only the server reads `orders`: see `css-operation.ts`. */
  css: [rules: readonly string[], orders?: readonly number[]];
  title: [title: Value];
  scroll: [target: Address | null, x: number, y: number, relative: boolean, smooth: boolean];
  sleep: [milliseconds: number];
  timer: [milliseconds: number, repeat: boolean, run: Program];
  listen: [trigger: Trigger];
  alert: [message: Value];
  log: [...values: Value[]];
  redirect: [url: Value];
  confirm: [ask: boolean];
  emit: [target: Address | null, event: string, detail: unknown];
}

export type ElementOperation = {
  [Name in keyof ElementOperations]: readonly [Name, Address, ...ElementOperations[Name]];
}[keyof ElementOperations];

export type PageOperation = {
  [Name in keyof PageOperations]: readonly [Name, ...PageOperations[Name]];
}[keyof PageOperations];

/** One change, as data: its name, then its arguments. */
export type Operation = ElementOperation | PageOperation;

/** Operations to run in order. It is an interface because operations hold it in turn. */
export interface Program extends ReadonlyArray<Operation> {}

/** A binding as the browser is told of it. */
export interface Trigger extends Firing {
  /** What to run in the browser. Without it, the event goes to the server. */
  readonly run?: readonly Operation[];
}
