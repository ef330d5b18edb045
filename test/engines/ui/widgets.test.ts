import { formScenarios } from "./form.ts";
import { inEachSetting } from "./harness.ts";
import { overlayScenarios } from "./overlays.ts";
import { tabScenarios } from "./tabs.ts";

inEachSetting((show) => {
  tabScenarios(show);
  overlayScenarios(show);
  formScenarios(show);
});
