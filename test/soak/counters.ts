// The two kinds of page under soak. Each shows its count in `#count`, and counts the clicks on `#more`.
import { button, li, p, ul, view } from "toolips";

/** `work` is awaited in each click. `counted` is then given the click's callback and the new count. */
export interface Hooks {
  work(cm, count: number): unknown;
  counted(cm, count: number): void;
}

const keys = (count: number) => [0, 1, 2, 3, 4].map((at) => count + at);

/** Its count is in `page.state`, and it changes the page by name. */
export function plainCounter(page, { work, counted }: Hooks) {
  const state = page.state({ count: 0 });
  const rows = () => keys(state.count).map((key) => li({ key, text: key }));
  return [
    p("count", { text: state.count }),
    ul("rows", rows()),
    button("more").on("click", async (cm) => {
      await work(cm, state.count);
      counted(cm, ++state.count);
      cm.setText("count", state.count).setChildren("rows", rows());
    }),
  ];
}

/** An instance with state, a timer and a load comes and another goes at each click. */
const Row = view("Row", ({ number }, self) => {
  const state = self.state({ number });
  const loaded = self.load("double", [number], async () => 2 * number);
  self.onMount(() => void self.every(60_000, () => {}));
  return li({ text: `${state.number} ${loaded.value ?? ""}` });
});

/** Its count is in a view's state. It logs each count, since a visitor does not follow a view's diffs. */
export const ViewCounter = view("Counter", ({ work, counted }: Hooks, self) => {
  const state = self.state({ count: 0 });
  return [
    p("count", { text: state.count }),
    ul(keys(state.count).map((number) => Row({ key: number, number }))),
    button("more").on("click", async (cm) => {
      await work(cm, state.count);
      counted(cm, ++state.count);
      cm.log(`${state.count}`);
    }),
  ];
});
