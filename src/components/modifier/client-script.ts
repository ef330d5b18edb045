import { Component } from "../element/component.ts";
import { type Servable, WRITE } from "../element/servable.ts";
import { escapeHtml } from "../html/escape.ts";
import { RUN_ATTRIBUTE } from "../html/facts.ts";
import type { Tag } from "../html/nesting.ts";
import type { Output } from "../render/output.ts";
import { type ClientCallback, recordClient } from "./client-modifier.ts";

/** An empty `template`, which may stand anywhere, with the operations in an attribute. */
class ClientScript extends Component<"template"> {
  constructor(callback: ClientCallback) {
    super("template");
    const { operations, css } = recordClient(callback);
    this.attributes = ` ${RUN_ATTRIBUTE}="${escapeHtml(JSON.stringify(operations))}"`;
    if (css.length) this.extend({ css });
  }

  override [WRITE](out: Output, parent: Tag, within: number, depth: number): string {
    out.needsClient = true;
    return super[WRITE](out, parent, within, depth);
  }
}

/**
 * Operations that run in the browser when the page has loaded, or when a patch adds them.
 *
 * @example
 * clientScript((cl) => cl.focus("search").bind("/", (cl) => cl.focus("search")));
 */
export function clientScript(callback: ClientCallback): Servable {
  return new ClientScript(callback);
}
