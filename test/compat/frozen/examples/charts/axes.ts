import { type Child, type Component, svg } from "toolips";

const WIDTH = 400;
const HEIGHT = 260;
const LEFT = 40;
const RIGHT = WIDTH - 12;
const TOP = 28;
const BOTTOM = HEIGHT - 42;

/** Turns a value into a position in the drawing, and lists the values to mark. */
export interface Axis {
  title: string;
  at(value: number): number;
  ticks: { value: number; text: string }[];
}

/** An axis that holds 0 and all the values, with ticks at round numbers. */
function linear(title: string, values: number[], from: number, to: number): Axis {
  const least = Math.min(0, ...values);
  const most = Math.max(0, ...values);
  const rough = (most - least || 1) / 6;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((factor) => factor * unit >= rough) ?? 10);
  const first = Math.floor(least / step);
  const steps = Math.ceil(most / step) - first || 1;
  return {
    title,
    at: (value) => Number((from + ((value / step - first) / steps) * (to - from)).toFixed(1)),
    ticks: Array.from({ length: steps + 1 }, (_, index) => {
      const value = Number(((first + index) * step).toPrecision(12));
      return { value, text: `${value}` };
    }),
  };
}

export const across = (title: string, values: number[]): Axis => linear(title, values, LEFT, RIGHT);
export const upward = (title: string, values: number[]): Axis => linear(title, values, BOTTOM, TOP);

/** An axis with a band for each label. Its values are the labels' indices. */
export function bands(title: string, labels: string[]): Axis {
  return {
    title,
    at: (index) => Number((LEFT + ((index + 0.5) / labels.length) * (RIGHT - LEFT)).toFixed(1)),
    ticks: labels.map((text, value) => ({ value, text })),
  };
}

/** A drawing with two axes, a grid, and the marks on top. */
export function plot(label: string, x: Axis, y: Axis, marks: Child): Component<"svg"> {
  return svg(
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": label },
    y.ticks.map(({ value, text }) => [
      svg.line({ class: value ? "grid" : "zero", x1: LEFT, x2: RIGHT, y1: y.at(value), y2: y.at(value) }),
      svg.text({ x: LEFT - 8, y: y.at(value) + 4, "text-anchor": "end", text }),
    ]),
    x.ticks.map(({ value, text }) =>
      svg.text({ x: x.at(value), y: BOTTOM + 18, "text-anchor": "middle", text }),
    ),
    svg.text({ x: 0, y: 12, text: y.title }),
    svg.text({ x: RIGHT, y: HEIGHT - 4, "text-anchor": "end", text: x.title }),
    marks,
  );
}
