// Charts for cells. Each is a function that returns a Component.
import { type Child, type Component, svg } from "toolips";

/** Numbers by label, or in a row. */
type Data = Record<string, number> | readonly number[];

const [WIDTH, HEIGHT, LEFT, TOP, BOTTOM] = [600, 220, 48, 12, 194];
const MOST_LABELS = 12;
const short = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

interface Plot {
  points: { x: number; y: number; about: string }[];
  zero: number;
  slot: number;
}

function chart(kind: string, data: Data, draw: (plot: Plot) => Child): Component {
  const entries = Object.entries(data ?? {});
  if (entries.length === 0 || !entries.every(([, value]) => Number.isFinite(value))) {
    throw new Error(`A ${kind} chart takes finite numbers: [1, 2, 3], or { a: 1, b: 2 }.`);
  }
  const least = entries.reduce((low, [, value]) => Math.min(low, value), 0);
  const most = entries.reduce((high, [, value]) => Math.max(high, value), 0) || (least ? 0 : 1);
  const power = 10 ** Math.floor(Math.log10((most - least) / 4));
  const step = power * ([1, 2, 5].find((each) => each * power >= (most - least) / 4) ?? 10);
  const [low, high] = [Math.floor(least / step), Math.ceil(most / step)];
  const yOf = (value: number) =>
    +(BOTTOM - ((value / step - low) / (high - low)) * (BOTTOM - TOP)).toFixed(1);
  const slot = (WIDTH - LEFT) / entries.length;
  const xOf = (at: number) => +(LEFT + slot * (at + 0.5)).toFixed(1);
  const every = Math.ceil(entries.length / MOST_LABELS);
  const points = entries.map(([label, value], at) => ({
    x: xOf(at),
    y: yOf(value),
    about: `${label}: ${value}`,
  }));
  return svg(
    {
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      class: "chart",
      role: "img",
      "aria-label": `A ${kind} chart of ${entries.length} values`,
    },
    Array.from({ length: high - low + 1 }, (_, at) => (low + at) * step).map((tick) => [
      svg.line({ x1: LEFT, x2: WIDTH, y1: yOf(tick), y2: yOf(tick) }),
      svg.text({ x: LEFT - 8, y: yOf(tick) + 4, "text-anchor": "end", text: short.format(tick) }),
    ]),
    entries.map(
      ([text], at) =>
        at % every === 0 && svg.text({ x: xOf(at), y: HEIGHT - 6, "text-anchor": "middle", text }),
    ),
    draw({ points, slot, zero: yOf(0) }),
  );
}

export function barChart(data: Data): Component {
  return chart("bar", data, ({ points, slot, zero }) =>
    points.map(({ x, y, about }) =>
      svg.rect(
        { x: x - slot * 0.32, y: Math.min(y, zero), width: slot * 0.64, height: Math.abs(zero - y), rx: 3 },
        svg.title({ text: about }),
      ),
    ),
  );
}

export function lineChart(data: Data): Component {
  return chart("line", data, ({ points }) =>
    svg.polyline({ points: points.map(({ x, y }) => `${x},${y}`).join(" ") }),
  );
}
