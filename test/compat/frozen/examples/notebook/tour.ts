import type { SavedCell } from "./shelf.ts";

/** The notebook that opens first. */
export const tour: SavedCell[] = [
  {
    kind: "markdown",
    source: `# A year of rain

**Shift+Enter** runs a cell. Cells share their variables, and each shows its last value. Double-click this text to edit it.`,
  },
  {
    kind: "code",
    source: `// Made-up figures, in millimetres.
const rain = {
  Jan: 68, Feb: 52, Mar: 61, Apr: 40, May: 55, Jun: 66,
  Jul: 79, Aug: 88, Sep: 81, Oct: 94, Nov: 86, Dec: 77,
};
const total = Object.values(rain).reduce((a, b) => a + b);
total`,
  },
  { kind: "code", source: "barChart(rain) // or lineChart" },
  {
    kind: "markdown",
    source: "Everything that toolips exports is at hand, and a Component shows as itself.",
  },
  {
    kind: "code",
    source: `const [month, mm] = Object.entries(rain).sort((a, b) => b[1] - a[1])[0];
html\`<p><b>\${month}</b> brought \${mm} of the year's \${total} mm.</p>\``,
  },
];
