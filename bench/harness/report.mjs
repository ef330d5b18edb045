// Statistics, and tables in Markdown.

export function quantile(values, share) {
  const sorted = values.toSorted((a, b) => a - b);
  const at = (sorted.length - 1) * share;
  return sorted[Math.floor(at)] * (1 - (at % 1)) + sorted[Math.ceil(at)] * (at % 1);
}

export const median = (values) => quantile(values, 0.5);

/** A number with three significant digits. */
export const figure = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });

/** The median of the ratios of two series, round by round, with the range of their middle half. */
export function ratio(above, below) {
  const ratios = above.map((value, round) => value / below[round]);
  const [middle, low, high] = [0.5, 0.25, 0.75].map((share) => quantile(ratios, share));
  const digits = middle < 0.1 ? 3 : middle < 10 ? 2 : 1;
  return `${middle.toFixed(digits)}× (${low.toFixed(digits)}–${high.toFixed(digits)})`;
}

export function printTable(title, head, rows) {
  const line = (row) => `| ${row.join(" | ")} |`;
  const rule = head.map(() => "---");
  console.log(`\n${title}\n\n${[head, rule, ...rows].map(line).join("\n")}`);
}

/** Prints samples of `{ rate, cpu }`, the work done in a second and the server's microseconds for each. */
export function printRates(title, samples, ours = "toolips") {
  const series = (name, field) => samples[name].map((sample) => sample[field]);
  const rows = Object.keys(samples).map((name) => [
    name,
    figure(median(series(name, "rate"))),
    name === ours ? "" : ratio(series(ours, "rate"), series(name, "rate")),
    figure(median(series(name, "cpu"))),
    name === ours ? "" : ratio(series(name, "cpu"), series(ours, "cpu")),
  ]);
  printTable(title, ["", "A second", `Speed of ${ours}`, "Server CPU, µs", "Speed by CPU"], rows);
}
