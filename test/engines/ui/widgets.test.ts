import { comboboxScenarios } from "./combobox.ts";
import { tableScenarios } from "./data-table.ts";
import { formScenarios } from "./form.ts";
import { inEachSetting } from "./harness.ts";
import { overlayScenarios } from "./overlays.ts";
import { tabScenarios } from "./tabs.ts";
import { listScenarios } from "./virtual-list.ts";

inEachSetting((show) => {
  tabScenarios(show);
  overlayScenarios(show);
  formScenarios(show);
  tableScenarios(show);
  listScenarios(show);
  comboboxScenarios(show);
});
