import { model, view } from "toolips";

const isNumber = (text: string) => text.trim() !== "" && Number.isFinite(Number(text));
const rounded = (degrees: number) => `${Number(degrees.toFixed(2))}`;

export const Temperature = view("Temperature", (_, self) => {
  // These are texts, since a field may hold what is not a number. The other field then stays as it is.
  const state = self.state({ celsius: "", fahrenheit: "" });

  const fromCelsius = () => {
    if (isNumber(state.celsius)) state.fahrenheit = rounded(Number(state.celsius) * 1.8 + 32);
  };
  const fromFahrenheit = () => {
    if (isNumber(state.fahrenheit)) state.celsius = rounded((Number(state.fahrenheit) - 32) / 1.8);
  };
  const field = (scale: keyof typeof state) => ({
    ...model(state, scale),
    "aria-invalid": state[scale] !== "" && !isNumber(state[scale]),
  });

  return (
    <div class="row">
      <label>
        Celsius <input name="celsius" {...field("celsius")} onInput={fromCelsius} />
      </label>
      <label>
        Fahrenheit <input name="fahrenheit" {...field("fahrenheit")} onInput={fromFahrenheit} />
      </label>
    </div>
  );
});
