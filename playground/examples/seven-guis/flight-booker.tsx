import { model, view } from "toolips";

const dayOf = (date: Date): string | undefined => date.toJSON()?.slice(0, 10);

/** Whether a text is a real day, such as 2031-02-28. Such texts sort as their days do. */
const isDay = (text: string) => dayOf(new Date(text)) === text;

export const FlightBooker = view("FlightBooker", (_, self) => {
  const today = dayOf(new Date()) ?? "";
  const state = self.state({ kind: "one-way", out: today, back: today, booked: "" });
  const returns = state.kind === "return";
  const canBook = isDay(state.out) && (!returns || (isDay(state.back) && state.back >= state.out));

  const book = () => {
    // A disabled button stops only a browser that has heard of it.
    if (!canBook) return;
    state.booked = returns
      ? `You have booked a flight on ${state.out}, returning on ${state.back}.`
      : `You have booked a one-way flight on ${state.out}.`;
  };

  return (
    <form class="stack" onSubmit={book}>
      <select aria-label="Kind of flight" {...model(state, "kind")}>
        <option value="one-way">One-way flight</option>
        <option value="return">Return flight</option>
      </select>
      <div class="row">
        <label>
          Departure <input name="out" {...model(state, "out")} aria-invalid={!isDay(state.out)} />
        </label>
        <label>
          Return{" "}
          <input
            name="back"
            {...model(state, "back")}
            disabled={!returns}
            aria-invalid={returns && !isDay(state.back)}
          />
        </label>
      </div>
      <div class="row">
        <button type="submit" class="primary" disabled={!canBook}>
          Book
        </button>
        <p role="status">{state.booked}</p>
      </div>
    </form>
  );
});
