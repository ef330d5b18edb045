// Steps of input as WebDriver's "actions", which Firefox and WebKit both take.
import type { KeyStep, MouseStep } from "./engine.ts";

const KEYS = {
  Backspace: "\uE003",
  Tab: "\uE004",
  Enter: "\uE006",
  Shift: "\uE008",
  Control: "\uE009",
  Alt: "\uE00A",
  Escape: "\uE00C",
  Space: " ",
  PageUp: "\uE00E",
  PageDown: "\uE00F",
  End: "\uE010",
  Home: "\uE011",
  ArrowLeft: "\uE012",
  ArrowUp: "\uE013",
  ArrowRight: "\uE014",
  ArrowDown: "\uE015",
  Delete: "\uE017",
  Meta: "\uE03D",
};

export function mouseActions(actions: MouseStep[]) {
  return [{ type: "pointer", id: "mouse", parameters: { pointerType: "mouse" }, actions }];
}

export function keyActions(steps: KeyStep[]) {
  const actions = steps.map(({ type, value }) => ({ type, value: KEYS[value] ?? value }));
  return [{ type: "key", id: "keyboard", actions }];
}
