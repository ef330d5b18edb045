import { type Callback, listener, model, view } from "toolips";
import { addStep, type Circle, circleAt, circlesOf } from "./drawing.ts";

export const CircleDrawer = view("CircleDrawer", (_, self) => {
  const state = self.state({ steps: [] as Circle[], done: 0, draft: null as Circle | null });
  const local = self.local<{ hovered?: number }>({});
  const circles = circlesOf(state);
  const { draft } = state;

  const hover: Callback = ({ event: { offsetX = 0, offsetY = 0 } }) => {
    local.hovered = circleAt(circles, offsetX, offsetY)?.id;
  };
  const press: Callback = (cm) => {
    const { offsetX: x = 0, offsetY: y = 0, type } = cm.event;
    const circle = circleAt(circles, x, y);
    if (circle) {
      // The slider changes a copy, so that all of one resizing is one step.
      state.draft = { ...circle };
      cm.showModal(self.id("resize"));
    } else if (type === "click") addStep(state, { id: state.done, x, y, diameter: 40 });
  };
  const finish = () => {
    if (draft && draft.diameter !== circles.find(({ id }) => id === draft.id)?.diameter)
      addStep(state, draft);
    state.draft = null;
  };
  const undo = () => (state.done = Math.max(state.done - 1, 0));
  const redo = () => (state.done = Math.min(state.done + 1, state.steps.length));

  return (
    <div class="stack drawer">
      <div class="row">
        <button type="button" disabled={state.done === 0} onClick={undo}>
          Undo
        </button>
        <button type="button" disabled={state.done === state.steps.length} onClick={redo}>
          Redo
        </button>
        <p>Click to draw. Click a circle to resize it.</p>
      </div>
      {/* biome-ignore lint/a11y/useKeyWithClickEvents: a circle is placed by pointing, and a key has no place */}
      <svg
        aria-label="Canvas"
        onClick={press}
        onContextMenu={listener(press, { preventDefault: true })}
        onPointerMove={listener(hover, { throttle: 50 })}
      >
        {circles.map((circle) => {
          const { id, x, y, diameter } = circle.id === draft?.id ? draft : circle;
          return (
            <circle
              key={id}
              cx={x}
              cy={y}
              r={diameter / 2}
              class={[id === (draft?.id ?? local.hovered) && "chosen"]}
            />
          );
        })}
      </svg>
      {draft && (
        <dialog id={self.id("resize")} aria-label="Resize the circle" onClose={finish}>
          <form method="dialog" class="stack">
            <label>
              Diameter of the circle at {Math.round(draft.x)}, {Math.round(draft.y)}
              <input type="range" min={10} max={200} {...model(draft, "diameter")} />
            </label>
            <button type="submit" class="primary">
              Done
            </button>
          </form>
        </dialog>
      )}
    </div>
  );
});
