import { island, view } from "toolips";
import { board, pointsOf } from "./cards.ts";

export interface Bar {
  label: string;
  value: number;
}

const chart = island<Bar[]>(new URL("./browser/chart.ts", import.meta.url));

export const Workload = view("Workload", () => {
  const bars = board.columns.map(({ title, cards }) => ({ label: title, value: pointsOf(cards) }));
  const inWords = bars.map(({ label, value }) => `${label}: ${value}`).join(", ");
  return (
    <section class="panel">
      <h2 class="font-semibold">Points</h2>
      <div class="relative h-44">
        <canvas id="chart" role="img" aria-label={inWords} island={chart(bars)} />
      </div>
    </section>
  );
});
