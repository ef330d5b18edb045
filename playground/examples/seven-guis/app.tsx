// The seven tasks of the 7GUIs benchmark. Each is a view that owns its state, so any could be on the page twice.
import { type Child, htmlDocument, route, Session } from "toolips";
import { Cells } from "./cells.tsx";
import { CircleDrawer } from "./circle-drawer.tsx";
import { Counter } from "./counter.tsx";
import { Crud } from "./crud.tsx";
import { FlightBooker } from "./flight-booker.tsx";
import { look } from "./look.ts";
import { Temperature } from "./temperature.tsx";
import { Timer } from "./timer.tsx";

export const session = new Session();

const tasks: Record<string, Child> = {
  Counter: <Counter />,
  "Temperature converter": <Temperature />,
  "Flight booker": <FlightBooker />,
  Timer: <Timer />,
  CRUD: <Crud />,
  "Circle drawer": <CircleDrawer />,
  Cells: <Cells />,
};

export const home = route("/", () =>
  htmlDocument(
    { title: "7GUIs", head: look },
    <main>
      <h1>7GUIs</h1>
      {Object.entries(tasks).map(([title, task]) => (
        <section key={title} aria-label={title}>
          <h2>{title}</h2>
          {task}
        </section>
      ))}
    </main>,
  ),
);
