import type { ListData } from "../browser/widgets/virtual-list.ts";
import { type Child, div, view } from "../components/index.ts";
import { island } from "../server/index.ts";
import { virtualList as code } from "./islands.generated.ts";
import { checkProp } from "./prop-checks.ts";
import { FOCUS, look } from "./theme.ts";
import type { WidgetProps } from "./widget.ts";

/**
 * The props of `VirtualList`.
 *
 * @example
 * const props: VirtualListProps = { label: "Lines", count: 1e6, itemHeight: 32, height: 400, item: (at) => at + 1 };
 */
export interface VirtualListProps extends WidgetProps {
  /** Names the list for screen readers. */
  label: string;
  count: number;
  /** The height of every row, in pixels. */
  itemHeight: number;
  /** The height of the list, in pixels. */
  height: number;
  /** Gives the content of a row. It is called only for rows in and near view. */
  item: (index: number) => Child;
  /** The row to show at the top. The list goes there again whenever this changes. Default: 0. */
  start?: number | undefined;
}

/** In pixels. Firefox ignores a height past 17 million, and Chromium's limit of 33 million shrinks with zoom. */
const TALLEST = 4_000_000;

const scrolling = island<ListData>(code);

const rules = look({
  ".ui-list": {
    boxSizing: "content-box",
    overflowY: "auto",
    overflowAnchor: "none",
    scrollBehavior: "auto",
    scrollbarColor: "var(--ui-border) var(--ui-surface)",
    border: "1px solid var(--ui-line)",
    borderRadius: "var(--ui-radius)",
    background: "var(--ui-surface)",
    color: "var(--ui-text)",
    ":focus-visible": FOCUS,
  },
  ".ui-list-track": { position: "relative", overflow: "clip" },
  ".ui-list-rows": { position: "absolute", top: 0, insetInline: 0 },
  ".ui-list-row": {
    boxSizing: "border-box",
    display: "flex",
    alignItems: "center",
    gap: "0.5rem",
    height: "var(--ui-row-height)",
    paddingInline: "0.75rem",
    overflow: "clip",
    whiteSpace: "nowrap",
    boxShadow: "inset 0 -1px var(--ui-line)",
  },
});

/**
 * A scrolling list of any length, of which only the rows in and near view exist.
 *
 * @example
 * VirtualList({ label: "Log", count: lines.length, itemHeight: 32, height: 400, item: (at) => lines[at] });
 */
export const VirtualList = view<VirtualListProps>("ui.VirtualList", (props, self) => {
  const { label, count, itemHeight, height, item, start = 0 } = props;
  for (const [name, value] of Object.entries({ count, start }))
    checkProp(
      Number.isSafeInteger(value) && value >= 0,
      `A VirtualList's ${name}`,
      value,
      "a whole number from 0",
    );
  for (const [name, value] of Object.entries({ itemHeight, height }))
    checkProp(
      Number.isFinite(value) && value >= 1,
      `A VirtualList's ${name}`,
      value,
      "a number of pixels from 1",
    );
  checkProp(typeof item === "function", "A VirtualList's item", item, "a function of a row's index");

  const state = self.state({ top: start, start });
  const inView = Math.ceil(height / itemHeight);
  const top = Math.max(0, Math.min(state.start === start ? state.top : start, count - inView));
  // Two screens on each side cover the round trip of an ordinary scroll.
  const spare = Math.max(2 * inView, 10);
  const first = Math.max(0, top - spare);
  const indexes = Array.from(
    { length: Math.min(count, top + inView + 1 + spare) - first },
    (_, at) => first + at,
  );
  const track = Math.min(count * itemHeight, TALLEST);
  return div(
    {
      class: ["ui-list", props.class].flat(),
      role: "list",
      "aria-label": label,
      tabindex: 0,
      style: { height: `${height}px`, "--ui-row-height": `${itemHeight}px` },
      island: scrolling({ count, itemHeight, track, first, start }),
    },
    div(
      { class: "ui-list-track", style: { height: `${track}px` } },
      div(
        { class: "ui-list-rows" },
        indexes.map((index) =>
          div(
            {
              key: index,
              class: "ui-list-row",
              role: "listitem",
              "aria-posinset": index + 1,
              "aria-setsize": count,
            },
            item(index),
          ),
        ),
      ),
    ),
  )
    .style(rules)
    .on(
      "ui:scroll",
      ({ event: { detail } }) => {
        if (Number.isSafeInteger(detail)) Object.assign(state, { top: detail, start });
      },
      { throttle: 60, stopPropagation: true },
    );
});
