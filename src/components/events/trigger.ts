// How a binding is described to the browser. The client shares this file.

export const CTRL = 1;
export const ALT = 2;
export const SHIFT = 4;
export const META = 8;
/** Command on Apple's systems, and Ctrl elsewhere. */
export const MOD = 16;

/** When a binding fires, and how the browser treats the event. */
export interface Firing {
  /** The DOM event, or `swipe`. */
  readonly on: string;
  /** For a key binding, the key in lower case; for a swipe, the direction; for a model, `model`. */
  readonly key?: string;
  /** The modifier keys to be held, as a sum of `CTRL`, `ALT`, `SHIFT`, `META` and `MOD`. */
  readonly held?: number;
  readonly debounce?: number;
  readonly throttle?: number;
  readonly once?: boolean;
  readonly prevent?: boolean;
  readonly stop?: boolean;
  /** It is not sent while an earlier one waits for its answer. */
  readonly drop?: boolean;
}

/** Names a trigger among those of its element, so that an event can say which one fired. */
export function slotOf({ on, key, held }: Firing): string {
  return key === undefined ? on : `${on} ${held ?? 0} ${key}`;
}

/** A slot as a person would name it: `click`, or `keydown (Ctrl+s)`. */
export function nameOfSlot(slot: string): string {
  const [, on, held, key] = /^(\S+) (\d+) (.+)$/.exec(slot) ?? [];
  if (key === undefined) return slot.trim();
  const modifiers = Object.entries({ Ctrl: CTRL, Alt: ALT, Shift: SHIFT, Meta: META, Mod: MOD });
  const names = modifiers.filter(([, bit]) => Number(held) & bit).map(([name]) => name);
  return `${on} (${[...names, key === " " ? "Space" : key].join("+")})`;
}
