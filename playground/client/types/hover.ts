import type { Extension } from "@codemirror/state";
import { hoverTooltip } from "@codemirror/view";
import { ask, offsetOf, placeOf } from "./asking.ts";
import { documentation } from "./documentation.ts";

export const hovers: Extension = hoverTooltip(
  async ({ state }, at, side) => {
    const hover = await ask(state, "hover", placeOf(state, Math.max(0, side < 0 ? at - 1 : at)));
    if (!hover?.markdown) return null;
    const [pos, end] = [offsetOf(state.doc, hover.range.start), offsetOf(state.doc, hover.range.end)];
    return { pos, end, create: () => ({ dom: documentation(hover.markdown) }) };
  },
  { hideOnChange: true },
);
