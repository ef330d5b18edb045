import { view } from "toolips";

export const Counter = view("Counter", (_, self) => {
  const state = self.state({ count: 0 });
  return (
    <div class="row">
      <output class="count">{state.count}</output>
      <button type="button" class="primary" onClick={() => state.count++}>
        Count
      </button>
    </div>
  );
});
