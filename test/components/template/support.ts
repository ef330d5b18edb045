import { html } from "toolips/components";
import { TOP } from "../../../src/components/html/nesting.ts";
import { Output } from "../../../src/components/render/output.ts";
import { writeAll } from "../../../src/components/render/serialize.ts";

/** Calls `html` as a new call site would, with a hole at each `§`. */
export function template(source, ...values) {
  const strings = source.split("§");
  return html(Object.assign(strings, { raw: strings }), ...values);
}

/** The HTML and the server callbacks that a live page gets. */
export function live(content) {
  const out = new Output(true);
  const text = writeAll([content], out, TOP, 0, 0);
  return { html: text, callbacks: out.bindings.flat().map(({ callback }) => callback) };
}
