import {
  button,
  type Callback,
  type ComponentModifier,
  contextMenu,
  div,
  File,
  footer,
  h2,
  header,
  htmlDocument,
  KeyMap,
  main,
  route,
  Session,
  script,
  section,
  span,
} from "toolips";
import { look } from "./look.ts";
import { type Pane, programs, timeNow } from "./programs.ts";

export const session = new Session();

export const dragScript = route("/drag.js", new File(new URL("drag.js", import.meta.url)));

const MOST_WINDOWS = 20;
const STEP = 24;
const NAMES = Object.keys(programs) as Pane["program"][];

/** A position comes from the browser, so it may be anything. */
function pixels(value: unknown): number {
  return Math.max(0, Math.min(Math.round(Number(value)) || 0, 10_000));
}

export const home = route("/", (c) => {
  const page = session.page(c);
  const first: Pane = { id: 1, program: "Help", x: STEP, y: STEP, layer: 1, text: "" };
  const state = page.state({ panes: [first], lastId: 1, lastLayer: 1 });

  const backToFront = (): Pane[] => state.panes.toSorted((one, other) => one.layer - other.layer);
  const front = (): Pane | undefined => backToFront().at(-1);

  /** Each callback changes the state, and the windows are then built again. Only the difference is sent. */
  const change =
    (edit: (cm: ComponentModifier) => void): Callback =>
    (cm) => {
      edit(cm);
      cm.update(windows());
    };

  function raise(pane: Pane): void {
    if (pane !== front()) pane.layer = ++state.lastLayer;
  }

  function placeAt(pane: Pane, x: unknown, y: unknown): void {
    Object.assign(pane, { x: pixels(x), y: pixels(y) });
  }

  function open(program: Pane["program"]): Callback {
    return (cm) => {
      if (state.panes.length >= MOST_WINDOWS) return cm.alert(`The desk holds ${MOST_WINDOWS} windows.`);
      const id = ++state.lastId;
      const offset = STEP + ((id - 1) % 8) * 40;
      state.panes.push({ id, program, x: offset, y: offset, layer: ++state.lastLayer, text: "" });
      cm.update(windows());
      // A note's own field takes the focus.
      return program === "Note" ? cm : cm.focus(`bar-${id}`);
    };
  }

  function close(cm: ComponentModifier, pane: Pane | undefined): void {
    state.panes = state.panes.filter((other) => other !== pane);
    const next = front();
    cm.update(windows()).focus(next ? `bar-${next.id}` : "desk");
  }

  function frame(pane: Pane) {
    const title = `${pane.program} ${pane.id}`;
    const nudge = (x: number, y: number) => change(() => placeAt(pane, pane.x + x * STEP, pane.y + y * STEP));
    const arrows = new KeyMap({
      Left: nudge(-1, 0),
      Right: nudge(1, 0),
      Up: nudge(0, -1),
      Down: nudge(0, 1),
    });
    const moved = change((cm) => {
      const { x, y } = (cm.event.detail ?? {}) as { x?: unknown; y?: unknown };
      placeAt(pane, x, y);
    });
    return section(
      `window-${pane.id}`,
      { class: ["window", pane === front() && "front"], "aria-label": title, tabindex: -1 },
      header(
        `bar-${pane.id}`,
        { class: "bar", tabindex: 0 },
        h2({ text: title }),
        button({ text: "×", "aria-label": `Close ${title}` }).on("click", (cm) => close(cm, pane)),
      ).bind(arrows),
      programs[pane.program](pane),
    )
      .style({ "--x": `${pane.x}px`, "--y": `${pane.y}px`, zIndex: pane.layer })
      .on(
        "focusin",
        change(() => raise(pane)),
      )
      .on("window:moved", moved);
  }

  const windows = () => div("windows", state.panes.map(frame));

  const tidy = change(() => {
    for (const [index, pane] of backToFront().entries()) placeAt(pane, STEP + index * 40, STEP + index * 40);
  });
  const closeAll = change(() => {
    state.panes = [];
  });

  page.bind(
    new KeyMap({
      "Alt+n": open("Note"),
      "Alt+c": open("Clock"),
      "Alt+h": open("Help"),
      "Alt+w": (cm) => close(cm, front()),
      "Alt+j": (cm) => {
        const [back] = backToFront();
        if (back) cm.focus(`bar-${back.id}`);
      },
    }),
  );

  page.every(1000, (cm) => {
    cm.setText("clock", timeNow());
    for (const { id, program } of state.panes) if (program === "Clock") cm.setText(`time-${id}`, timeNow());
  });

  return htmlDocument(
    { title: "Desktop", head: [look, script({ src: c.href("/drag.js"), type: "module" })] },
    // The menu's area lies behind the windows, so a note keeps the browser's own menu.
    main(
      div(
        "desk",
        { role: "group", "aria-label": "Desk" },
        contextMenu(
          { label: "Desk" },
          NAMES.map((name) => button({ text: `New ${name.toLowerCase()}` }).on("click", open(name))),
          button({ text: "Tidy up" }).on("click", tidy),
          button({ text: "Close all" }).on("click", closeAll),
        ),
      ),
      windows(),
    ),
    footer(
      NAMES.map((name) => button({ text: name }).on("click", open(name))),
      span("clock", { text: timeNow(), role: "timer", title: "The server's time" }),
    ),
  );
});
