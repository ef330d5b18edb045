// The script for client callbacks would be a third of a bundle of `div` and `render`. Only a whole document
// carries it, and no builder begins one. So whatever can make Markup or an element of any tag takes its Component
// from here, and a bundler keeps the script only along with one of those. See scripts/bundle-package.mjs.
import { source } from "../client.generated.ts";
import { client } from "./assets.ts";

client.source = source;

export { Component } from "../element/component.ts";
