import { describe, nearest, ToolipsError } from "../../base/error.ts";
import { ALT, CTRL, META, MOD, SHIFT } from "./trigger.ts";

const MODIFIERS = new Map([
  ["ctrl", CTRL],
  ["control", CTRL],
  ["alt", ALT],
  ["option", ALT],
  ["shift", SHIFT],
  ["meta", META],
  ["cmd", META],
  ["command", META],
  ["mod", MOD],
]);
const ALIASES = new Map([
  ["space", " "],
  ["plus", "+"],
  ["esc", "escape"],
  ["return", "enter"],
  ["del", "delete"],
  ...["up", "down", "left", "right"].map((side): [string, string] => [side, `arrow${side}`]),
]);
const NAMED =
  "Enter Escape Tab Backspace Delete Insert Home End PageUp PageDown ArrowUp ArrowDown ArrowLeft ArrowRight ContextMenu CapsLock Pause PrintScreen".split(
    " ",
  );
const OTHER_KEYS = /^(f\d\d?|(media|audio|browser)[a-z]+)$/;

/** Reads a key binding such as `"Ctrl+Shift+s"`. */
export function parseKeys(keys: string): { key: string; held: number } {
  const refuse = (why: string): ToolipsError =>
    new ToolipsError(
      "BAD_KEYS",
      `${describe(keys)} is not a key binding: ${why} Write any of Ctrl, Alt, Shift, Meta and Mod, then one key, as in "Ctrl+s".`,
    );
  if (typeof keys !== "string" || keys.length > 100) throw refuse("it is not a short string.");
  const parts = (keys === " " ? "space" : keys.toLowerCase().replace(/(^|\+\s*)\+\s*$/, "$1plus")).split("+");
  const last = (parts.pop() as string).trim();
  let held = 0;
  for (const part of parts) {
    const modifier = MODIFIERS.get(part.trim());
    if (modifier === undefined) throw refuse(`${describe(part)} is not a modifier key.`);
    held |= modifier;
  }
  const key = ALIASES.get(last) ?? last;
  if ([...key].length === 1 || OTHER_KEYS.test(key) || NAMED.some((name) => name.toLowerCase() === key)) {
    return { key, held };
  }
  if (key === "" || MODIFIERS.has(key)) throw refuse("it names no key.");
  throw refuse(`no key is called that. Did you mean ${nearest(last, NAMED)}?`);
}
