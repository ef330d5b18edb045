import { p, view } from "toolips";
import { Combobox } from "toolips/ui";

const zones = Intl.supportedValuesOf("timeZone");

export const ComboboxDemo = view("ComboboxDemo", (_, self) => {
  const state = self.state({ zone: "Europe/Oslo" });
  const time =
    state.zone && new Date().toLocaleTimeString("en", { timeZone: state.zone, timeStyle: "short" });
  return [
    Combobox({
      label: "Time zone",
      options: zones,
      value: state.zone,
      onChange: (zone) => (state.zone = zone),
    }),
    p({ text: time ? `It is ${time} there.` : "Choose a zone." }),
  ];
});
