import { setTimeout } from "node:timers/promises";
import { view } from "toolips";
import { board, changes, pointsOf } from "./cards.ts";

const POINTS_A_WEEK = 6;

/** Takes a second, as a heavy query would. */
async function makeReport(signal: AbortSignal): Promise<[name: string, value: string][]> {
  await setTimeout(1000, undefined, { signal });
  const open = board.columns.flatMap(({ id, cards }) => (id === "done" ? [] : cards));
  const all = pointsOf(board.columns.flatMap(({ cards }) => cards));
  const left = pointsOf(open);
  return [
    ["Finished", `${all === 0 ? 0 : Math.round((100 * (all - left)) / all)}%`],
    ["Open cards", `${open.length}`],
    ["Weeks to go", `${Math.ceil(left / POINTS_A_WEEK)}`],
    ["Largest", open.sort((one, other) => other.points - one.points)[0]?.title ?? "None"],
  ];
}

export const Report = view("Report", (_, self) => {
  const report = self.load("report", [], makeReport, { refreshOn: changes });
  return (
    <section id="report" class="panel">
      <h2 class="flex justify-between font-semibold">
        Forecast {report.loading && <span class="muted animate-pulse font-normal">Working it out…</span>}
      </h2>
      {report.error && <p role="alert">The forecast failed.</p>}
      <dl class={["divide-y divide-slate-200 dark:divide-slate-700", report.loading && "opacity-60"]}>
        {report.value?.map(([name, value]) => (
          <div key={name} class="flex justify-between gap-4 py-2">
            <dt class="muted shrink-0">{name}</dt>
            <dd class="truncate font-medium">{value}</dd>
          </div>
        ))}
      </dl>
    </section>
  );
});
