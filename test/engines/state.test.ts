// What elements hold outside their attributes, and what events tell. The parts share one launch of each browser.
import { inEachEngine } from "./driver/index.ts";
import { liveTab } from "./live-tab.ts";
import { elements } from "./state/elements.ts";
import { events } from "./state/events.ts";
import { fields } from "./state/fields.ts";
import { loads } from "./state/loads.ts";

inEachEngine((open) => {
  for (const scenarios of [fields, elements, events, loads]) scenarios((build) => liveTab(open, build));
});
