import { setTimeout } from "node:timers/promises";
import { model, view } from "toolips";
import { addCard, board, type Column } from "./cards.ts";

const SAMPLE = ["French", "German", "Greek", "Hindi", "Italian", "Korean", "Polish", "Swahili"]
  .flatMap((language) => [`Translate into ${language}, 3`, `Proofread the ${language}, 1`])
  .join("\n");

export const Importer = view("Importer", (_, self) => {
  const state = self.state({ text: SAMPLE, done: 0, total: 0 });
  const job = self.task("import", async (signal) => {
    const lines = state.text.split("\n").filter((line) => line.trim() !== "");
    Object.assign(state, { done: 0, total: lines.length });
    for (const line of lines) {
      // Each row takes a while, as one from another service would. Stop ends the wait.
      await setTimeout(400, undefined, { signal });
      if (!addCard(board.columns[0] as Column, line)) throw new Error("The board is full.");
      // What is left stays in the box, so a second run goes on from here.
      state.text = lines.slice(++state.done).join("\n");
    }
  });
  return (
    <section class="panel">
      <h2 class="font-semibold">Import</h2>
      <textarea
        id="lines"
        class="field grow"
        rows={4}
        aria-label="Cards, one to a line"
        disabled={job.running}
        {...model(state, "text")}
      />
      <progress class="meter" aria-label="Import" max={state.total || 1} value={state.done} />
      <div class="flex items-center justify-between gap-2">
        <span id="imported" class="muted">
          {job.error?.message ?? (state.total > 0 && `${state.done} of ${state.total} imported`)}
        </span>
        <button id="import" type="button" class="action" onClick={job.running ? job.stop : () => job.start()}>
          {job.running ? "Stop" : "Import"}
        </button>
      </div>
    </section>
  );
});
