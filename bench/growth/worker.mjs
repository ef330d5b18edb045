// One kind of rendering at any size. Each size runs in a process of its own.
import { markdown, render } from "toolips";
import { answer, cpuEach, liveHeap } from "../harness/contestant.mjs";
import { makeRows } from "../render/data.mjs";

const [kind, size] = process.argv[2].split(" ");
const rows = JSON.parse(JSON.stringify(makeRows(Number(size))));

async function builderOf() {
  if (kind !== "markdown") {
    const { views } = await import(`../render/renderers/${kind}.mjs`);
    return () => views.table(rows);
  }
  const text = rows.map(({ city, note }) => `## ${city}\n\nFor *$who*: ${note}\n`).join("\n");
  return () => markdown(text, { values: { who: "Ada" }, headingIds: true });
}

const build = await builderOf();
const kept = [];

answer({
  time: (budget) => cpuEach(budget, () => Buffer.byteLength(render(build()))),
  /** The bytes that one page holds, built and rendered. */
  async memory() {
    const before = await liveHeap();
    for (let count = 0; count < 3; count++) {
      const page = build();
      const html = render(page);
      kept.push(page, html, Buffer.byteLength(html));
    }
    return ((await liveHeap()) - before) / 3;
  },
});
