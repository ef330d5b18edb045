import { type ClientCallback, recordClient, recordedBinding } from "../modifier/client-modifier.ts";
import type { Callback } from "../modifier/component-modifier.ts";
import { type Binding, checkedCallback, type EventOptions, type Source, serverBinding } from "./binding.ts";
import { LISTENER, type Listener } from "./prop-value.ts";

class PropListener implements Listener {
  readonly side: Listener["side"];
  readonly [LISTENER]: (source: Source) => Binding;

  constructor(side: Listener["side"], bind: (source: Source) => Binding) {
    this.side = side;
    this[LISTENER] = bind;
  }
}

/**
 * Gives an `on*` prop a server callback with options, as `.on(event, callback, options)` does.
 *
 * @example
 * input({ oninput: listener((cm) => cm.setText("status", "Saved"), { debounce: 300 }) });
 */
export function listener(callback: Callback, options?: EventOptions): Listener {
  checkedCallback(callback);
  return new PropListener("server", (source) => serverBinding(source, callback, options));
}

/**
 * Gives an `on*` prop a client callback, as `.onClient(event, callback, options)` does. The callback runs now,
 * once, and what it records runs in the browser.
 *
 * @example
 * button({ text: "Menu", onclick: clientListener((cl) => cl.toggleClass("menu", "open")) });
 */
export function clientListener(callback: ClientCallback, options?: EventOptions): Listener {
  const recording = recordClient(callback);
  return new PropListener("client", (source) => recordedBinding(source, recording, options));
}
