// A chart is a plain function from data to a Component.
import { type Child, type Component, svg } from "toolips";
import { across, bands, plot, upward } from "./axes.ts";

export interface Series<Value = number> {
  /** The class of its marks, by which the page colours and hides them. */
  id: string;
  label: string;
  values: Value[];
}

export interface Titles {
  /** What the chart shows, for those who cannot see it. */
  label: string;
  x: string;
  y: string;
}

const group = ({ id }: { id: string }, ...marks: Child[]) => svg.g({ class: ["series", id] }, marks);
const tip = (text: string) => svg.title({ text });

export function linePlot(titles: Titles, labels: string[], all: Series[]): Component<"svg"> {
  const x = bands(titles.x, labels);
  const y = upward(
    titles.y,
    all.flatMap(({ values }) => values),
  );
  const lines = all.map((series) =>
    group(
      series,
      svg.polyline({
        points: series.values.map((value, index) => `${x.at(index)},${y.at(value)}`).join(" "),
      }),
      series.values.map((value, index) =>
        svg.circle(
          { cx: x.at(index), cy: y.at(value), r: 3 },
          tip(`${series.label}, ${labels[index]}: ${value}`),
        ),
      ),
    ),
  );
  return plot(titles.label, x, y, lines);
}

export function barPlot(titles: Titles, labels: string[], all: Series[]): Component<"svg"> {
  const x = bands(titles.x, labels);
  const y = upward(
    titles.y,
    all.flatMap(({ values }) => values),
  );
  const width = Math.floor(((x.at(1) - x.at(0)) * 0.8) / all.length);
  const bars = all.map((series, place) =>
    group(
      series,
      series.values.map((value, index) => {
        const top = y.at(Math.max(value, 0));
        const height = (y.at(Math.min(value, 0)) - top).toFixed(1);
        const left = (x.at(index) + (place - all.length / 2) * width).toFixed(1);
        return svg.rect(
          { x: left, y: top, width, height },
          tip(`${series.label}, ${labels[index]}: ${value}`),
        );
      }),
    ),
  );
  return plot(titles.label, x, y, bars);
}

export function scatterPlot(titles: Titles, all: Series<[number, number]>[]): Component<"svg"> {
  const points = all.flatMap(({ values }) => values);
  const x = across(
    titles.x,
    points.map((point) => point[0]),
  );
  const y = upward(
    titles.y,
    points.map((point) => point[1]),
  );
  const dots = all.map((series) =>
    group(
      series,
      series.values.map((point) =>
        svg.circle(
          { cx: x.at(point[0]), cy: y.at(point[1]), r: 4.5 },
          tip(`${series.label}: ${point.join(", ")}`),
        ),
      ),
    ),
  );
  return plot(titles.label, x, y, dots);
}
