import { describe, nearest, ToolipsError } from "../../base/error.ts";
import { longestTimer } from "../../base/limits.ts";
import type { Rule } from "../css/rule-order.ts";
import { escapeHtml } from "../html/escape.ts";
import { BINDINGS_ATTRIBUTE } from "../html/facts.ts";
import type { Callback } from "../modifier/component-modifier.ts";
import type { Trigger } from "../modifier/operations.ts";
import { parseKeys } from "./keys.ts";
import type { Tie } from "./model-prop.ts";
import { SHIFT, slotOf } from "./trigger.ts";
import { checkUploadOptions, type UploadOptions } from "./upload-options.ts";

/** The words of a list, as a union. */
export type Names<List extends string, Found = never> = List extends `${infer First} ${infer Rest}`
  ? Names<Rest, Found | First>
  : Found | List;

/** The events that browsers fire on elements, the document and the window, and toolips' own `visible`. */
export type DomEventName =
  | Names<"click dblclick auxclick contextmenu mousedown mouseup mousemove mouseenter mouseleave mouseover mouseout wheel">
  | Names<"pointerdown pointerup pointermove pointerenter pointerleave pointerover pointerout pointercancel">
  | Names<"gotpointercapture lostpointercapture touchstart touchmove touchend touchcancel keydown keyup keypress">
  | Names<"input beforeinput change submit reset invalid select selectionchange selectstart search formdata">
  | Names<"focus blur focusin focusout compositionstart compositionupdate compositionend copy cut paste">
  | Names<"drag dragstart dragend dragenter dragleave dragover drop scroll scrollend resize visible">
  | Names<"animationstart animationend animationiteration animationcancel transitionrun transitionstart transitionend transitioncancel">
  | Names<"load error abort toggle beforetoggle beforematch close cancel command fullscreenchange slotchange cuechange">
  | Names<"play playing pause ended seeked seeking timeupdate volumechange ratechange durationchange waiting stalled suspend">
  | Names<"canplay canplaythrough loadeddata loadedmetadata loadstart progress emptied">
  | Names<"visibilitychange hashchange popstate online offline pageshow pagehide beforeprint afterprint storage message">;

/**
 * A browser's event, or a custom one, whose name holds a hyphen, a colon or a dot.
 *
 * @example
 * const events: EventName[] = ["click", "chart:pick"];
 */
export type EventName = DomEventName | `${string}${"-" | ":" | "."}${string}`;

/**
 * How a callback listens.
 *
 * @example
 * const whenRested: EventOptions = { debounce: 300 };
 */
export interface EventOptions {
  /** Fires only once the event has rested for this many milliseconds. */
  debounce?: number;
  /** Fires at most once in this many milliseconds, first at once and last with the final event. */
  throttle?: number;
  /** Fires for the first event only. */
  once?: boolean;
  /** Default: true for `submit` and `drop`, and for key bindings with Ctrl, Alt, Meta or Mod. */
  preventDefault?: boolean;
  /** Keeps the event from the element's ancestors. */
  stopPropagation?: boolean;
  /** With `"drop"`, the event is ignored until the server has answered the last one. Default: `"queue"`. */
  whileBusy?: "queue" | "drop";
  /** For a server callback that takes files: their limits, and what shows while they are sent. */
  upload?: UploadOptions;
}

const OPTION_NAMES = [
  "debounce",
  "throttle",
  "once",
  "preventDefault",
  "stopPropagation",
  "whileBusy",
  "upload",
];

/** A callback with the event that fires it. Bindings never change, so pages can share them. */
export interface Binding {
  /** @internal */
  readonly slot: string;
  /** @internal */
  readonly trigger: Trigger;
  /** @internal The server's callback. A client binding has its operations in `trigger.run` instead. */
  readonly callback: Callback | undefined;
  /** @internal The options as given, for those that only the server reads. */
  readonly options: EventOptions | undefined;
  /** @internal For the binding of a `model`, the state that its field shows. */
  readonly tie?: Tie;
  /** @internal CSS that a client binding's operations need. */
  readonly css: readonly Rule[] | undefined;
}

/** What a binding listens for. */
export type Source = Pick<Trigger, "on" | "key" | "held">;

/** The source for an event's name. */
export function eventSource(event: string): Source {
  if (typeof event === "string" && /^[a-z][\w:.-]*$/i.test(event)) return { on: event };
  throw new ToolipsError("BAD_EVENT", `${describe(event)} cannot name an event. Use a name such as "click".`);
}

/** The source for a key binding such as `"Ctrl+s"`. */
export function keySource(keys: string): Source {
  return { on: "keydown", ...parseKeys(keys) };
}

/** A source with its options, as the browser gets it. */
export function triggerOf(source: Source, options: EventOptions = {}): Trigger {
  for (const name in options) {
    if (OPTION_NAMES.includes(name)) continue;
    const advice = `Did you mean ${nearest(name, OPTION_NAMES)}? There are: ${OPTION_NAMES.join(", ")}.`;
    throw new ToolipsError("BAD_OPTION", `There is no event option ${name}. ${advice}`);
  }
  const { debounce, throttle, once, stopPropagation, whileBusy = "queue" } = options;
  if (whileBusy !== "queue" && whileBusy !== "drop") {
    throw new ToolipsError("BAD_OPTION", `whileBusy is "queue" or "drop", but ${describe(whileBusy)} came.`);
  }
  const prevent = options.preventDefault ?? (source.on === "submit" || ((source.held ?? 0) & ~SHIFT) !== 0);
  return {
    ...source,
    ...(debounce === undefined ? null : { debounce: checkedTime(debounce, "debounce") }),
    ...(throttle === undefined ? null : { throttle: checkedTime(throttle, "throttle") }),
    ...(once ? { once } : null),
    // The client prevents a submit unless told not to, so the commonest bindings need only a name.
    ...(prevent === (source.on === "submit") ? null : { prevent }),
    ...(stopPropagation ? { stop: true } : null),
    ...(whileBusy === "drop" ? { drop: true } : null),
  };
}

/** Refuses a time that a timer could not keep. */
export function checkedTime(milliseconds: number, what: string): number {
  if (typeof milliseconds === "number" && milliseconds >= 0 && milliseconds <= longestTimer)
    return milliseconds;
  throw new ToolipsError(
    "BAD_TIME",
    `${what} takes milliseconds, from 0 to ${longestTimer}, but ${describe(milliseconds)} came.`,
  );
}

/** Refuses a callback that is not a function. */
export function checkedCallback<T>(callback: T): T {
  if (typeof callback === "function") return callback;
  throw new ToolipsError("BAD_CALLBACK", `A callback must be a function, but ${describe(callback)} came.`);
}

/** Binds a callback that runs on the server. */
export function serverBinding(source: Source, callback: Callback, options?: EventOptions): Binding {
  if (options?.upload !== undefined) checkUploadOptions(source.on, options.upload);
  const trigger = options === undefined && source.key === undefined ? source : triggerOf(source, options);
  return { slot: slotOf(source), trigger, callback: checkedCallback(callback), options, css: undefined };
}

/** Adds bindings. Each replaces an earlier one for the same event on the same side. */
export function withBindings(
  old: readonly Binding[] | undefined,
  added: readonly Binding[],
): readonly Binding[] {
  if (old === undefined) return added;
  const replaced = (one: Binding): boolean =>
    added.some(({ slot, callback }) => slot === one.slot && !callback === !one.callback);
  return [...old.filter((one) => !replaced(one)), ...added];
}

/** Whether a binding tells the server of each entry, so that a model beside it needs no event of its own. */
function sendsEachEntry({ slot, callback, trigger }: Binding): boolean {
  const { debounce, throttle, once, drop } = trigger;
  return slot === "input" && callback !== undefined && !(debounce || throttle || once || drop);
}

/** The value of the attribute that tells the client what to listen for. */
export function encodeBindings(all: readonly Binding[]): string {
  const bindings =
    all.length > 1 && all.some(sendsEachEntry) ? all.filter(({ tie, trigger }) => !tie || trigger.stop) : all;
  const bare = bindings.every(({ trigger }) => Object.keys(trigger).length === 1);
  return bare
    ? bindings.map(({ slot }) => slot).join(" ")
    : JSON.stringify(bindings.map(({ trigger }) => trigger));
}

/** Where a render notes what bindings need: the part of its Output that they touch. */
interface BindingNeeds {
  readonly live: boolean;
  readonly bindings: (readonly Binding[])[];
  needsClient: boolean;
  hasCallbacks: boolean;
  carry(rules: Iterable<Rule>): void;
}

/** Writes an element's marker, and notes in `out` what its bindings need. */
export function writeBindings(bindings: readonly Binding[], out: BindingNeeds, inert: boolean): string {
  for (const { callback, css } of bindings) {
    if (callback === undefined) out.needsClient = true;
    else if (inert) {
      throw new ToolipsError(
        "BAD_CALLBACK",
        "A server callback cannot stand inside <template> or <noscript>, whose content is not on the page.",
      );
    } else out.hasCallbacks = true;
    if (css?.length) out.carry(css);
  }
  const written = out.live ? bindings : bindings.filter(({ callback }) => callback === undefined);
  if (written.length === 0) return "";
  if (out.live && !inert) out.bindings.push(bindings);
  return ` ${BINDINGS_ATTRIBUTE}="${escapeHtml(encodeBindings(written))}"`;
}
