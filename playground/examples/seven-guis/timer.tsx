import { model, view } from "toolips";

/** Shows nothing, and reports the seconds that pass for as long as it is on the page. */
const Ticker = view("Ticker", ({ onTick }: { onTick: (seconds: number) => void }, self) => {
  self.onMount(() => {
    let last = performance.now();
    self.every(100, () => {
      const now = performance.now();
      onTick((now - last) / 1000);
      last = now;
    });
  });
  return null;
});

export const Timer = view("Timer", (_, self) => {
  const state = self.state({ elapsed: 0, duration: 15 });
  const running = state.elapsed < state.duration;
  const tick = (seconds: number) => (state.elapsed = Math.min(state.elapsed + seconds, state.duration));

  return (
    <div class="stack">
      {running && <Ticker onTick={tick} />}
      <progress aria-label="Elapsed time" value={running ? state.elapsed / state.duration : 1} />
      <label>
        Duration: {state.duration.toFixed(1)} s
        <input type="range" min={0} max={30} step={0.1} {...model(state, "duration")} />
      </label>
      <div class="row">
        <span class="count" role="timer">
          {state.elapsed.toFixed(1)} s
        </span>
        <button type="button" onClick={() => (state.elapsed = 0)}>
          Reset
        </button>
      </div>
    </div>
  );
});
