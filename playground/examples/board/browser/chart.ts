import { BarController, BarElement, CategoryScale, Chart, LinearScale, Tooltip } from "chart.js";
import type { IslandContext } from "toolips";
import type { Bar } from "../workload.tsx";

Chart.register(BarController, BarElement, CategoryScale, LinearScale, Tooltip);

export default function (canvas: HTMLCanvasElement, { data, signal }: IslandContext<Bar[]>) {
  const points = {
    data: [] as number[],
    backgroundColor: ["#94a3b8", "#6366f1", "#10b981"],
    borderRadius: 6,
  };
  const ticks = { color: "#7c8aa0", precision: 0 };
  const chart = new Chart(canvas, {
    type: "bar",
    data: { datasets: [points] },
    options: {
      maintainAspectRatio: false,
      scales: { x: { ticks, grid: { display: false } }, y: { ticks, grid: { color: "#94a3b833" } } },
    },
  });
  const update = (bars: Bar[]) => {
    chart.data.labels = bars.map(({ label }) => label);
    points.data = bars.map(({ value }) => value);
    chart.update();
  };
  update(data);
  signal.addEventListener("abort", () => chart.destroy());
  return { update };
}
