// All that a page of plain server callbacks can do without. The live client loads it only for pages that need it.
import { behaviours } from "./behaviours.ts";
import { isPressed, paced, swipes } from "./gestures.ts";
import { dearest, moveOthers, rememberRaised } from "./moving.ts";
import { apply } from "./operations.ts";

export const extras = { apply, behaviours, dearest, isPressed, moveOthers, paced, rememberRaised, swipes };
