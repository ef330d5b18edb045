// Three charts that need no server: write.ts puts this page in one file.
import {
  type Child,
  checkbox,
  div,
  figcaption,
  figure,
  type HtmlDocument,
  h1,
  htmlDocument,
  main,
  p,
  route,
  sheet,
  style,
} from "toolips";
import { look } from "./look.ts";
import { barPlot, linePlot, scatterPlot } from "./plots.ts";

const months = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

const places = [
  {
    id: "coast",
    label: "Coast",
    color: "light-dark(#2563eb, #7aa7ff)",
    warmth: [6, 6, 8, 10, 13, 16, 18, 18, 15, 12, 9, 7],
    rain: [112, 91, 80, 62, 55, 51, 58, 70, 84, 109, 118, 116],
  },
  {
    id: "plain",
    label: "Plain",
    color: "light-dark(#c2570c, #fbab5c)",
    warmth: [1, 3, 8, 13, 18, 22, 25, 24, 19, 13, 6, 2],
    rain: [31, 28, 35, 42, 60, 68, 49, 44, 40, 38, 36, 33],
  },
  {
    id: "hills",
    label: "Hills",
    color: "light-dark(#0f8a6d, #4fd6b0)",
    warmth: [-6, -5, -1, 4, 9, 12, 14, 13, 10, 5, -1, -5],
    rain: [58, 54, 63, 72, 95, 110, 104, 98, 77, 66, 64, 61],
  },
];

type Place = (typeof places)[number];

const seriesOf = <Value>(read: (place: Place) => Value[]) =>
  places.map((place) => ({ id: place.id, label: place.label, values: read(place) }));

/** A tick box that shows or hides a place in every chart. Its callback runs in the browser. */
function toggle({ id, label, color }: Place): Child {
  // The browser must not restore an old tick on reload, since the class starts over.
  return checkbox({ id, label, checked: true, autocomplete: "off" })
    .style(style(`.${id}`, { "--series": color }))
    .style(sheet(style(`.without-${id} .series.${id}`, { display: "none" })))
    .onClient("change", (cl) => cl.toggleClass("charts", `without-${id}`));
}

const card = (text: string, chart: Child): Child => figure(figcaption({ text }), chart);

export function page(): HtmlDocument {
  const warmth = linePlot(
    { label: "Temperature by month", x: "Month", y: "°C" },
    months,
    seriesOf((place) => place.warmth),
  );
  const rain = barPlot(
    { label: "Rain by month", x: "Month", y: "mm" },
    months,
    seriesOf((place) => place.rain),
  );
  const both = scatterPlot(
    { label: "Rain against temperature", x: "°C", y: "mm" },
    seriesOf((place) =>
      place.warmth.map((degrees, month): [number, number] => [degrees, place.rain[month] ?? 0]),
    ),
  );
  return htmlDocument(
    { title: "A year of weather", head: look },
    main(
      h1({ text: "A year of weather" }),
      p({ text: "Made-up figures for three places. Untick one to hide it." }),
      div({ class: "legend", role: "group", "aria-label": "Places" }, places.map(toggle)),
      div(
        "charts",
        { class: "charts" },
        card("Temperature", warmth),
        card("Rain", rain),
        card("Rain against temperature", both),
      ),
    ),
  );
}

export const home = route("/", page);
