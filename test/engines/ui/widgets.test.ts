import { inEachSetting } from "./harness.ts";
import { tabScenarios } from "./tabs.ts";

inEachSetting((show) => {
  tabScenarios(show);
});
