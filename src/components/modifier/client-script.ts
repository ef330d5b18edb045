import { Component } from "../element/component.ts";
import type { Servable } from "../element/servable.ts";
import { escapeHtml } from "../html/escape.ts";
import { RUN_ATTRIBUTE } from "../html/facts.ts";
import { type ClientCallback, recordClient } from "./client-modifier.ts";

/**
 * Operations that run in the browser when the page has loaded, or when a patch adds them.
 *
 * @example
 * clientScript((cl) => cl.focus("search").bind("/", (cl) => cl.focus("search")));
 */
export function clientScript(callback: ClientCallback): Servable {
  const { operations, css } = recordClient(callback);
  const written = ` ${RUN_ATTRIBUTE}="${escapeHtml(JSON.stringify(operations))}"`;
  // An empty `template` may stand anywhere.
  return new Component("template").extend({ written, needsClient: true, ...(css.length > 0 && { css }) });
}
