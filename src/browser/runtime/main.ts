// The client of a page that has client callbacks but no server callbacks.
import { boot } from "./activate.ts";
import { extras } from "./extras.ts";
import { host } from "./host.ts";

const BOOTED = Symbol.for("toolips.client");

// A page put together from several renders may hold this script more than once.
if (!(BOOTED in window)) {
  Object.assign(window, { [BOOTED]: true });
  host.extras = extras;
  boot();
}
