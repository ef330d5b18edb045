// The client of a page that has client callbacks but no server callbacks.
import { activate, boot } from "./activate.ts";
import { extras } from "./extras.ts";
import { host } from "./host.ts";

const BOOTED = Symbol.for("toolips.client");

// A page put together from several renders may hold this script more than once.
if (!(BOOTED in window)) {
  Object.assign(window, { [BOOTED]: true });
  host.extras = extras;
  boot();
  // A page with deferred parts works before it is all there, and may turn out to be a live page.
  const { signal } = host.stay;
  addEventListener("toolips:part", () => activate(document.documentElement), { signal });
  addEventListener("toolips:handover", () => {
    host.ignores = () => true;
    host.stay.abort();
  });
}
