// The channel `toolips:view`. While nobody listens, it costs a run one check, and an instance no memory.
import { type Channel, channel } from "node:diagnostics_channel";
import type { Cell } from "../../components/state/cell.ts";
import { whileRendering } from "../../components/state/readers.ts";
import { snapshot } from "../../components/state/shared-state.ts";
import type { LiveView } from "./live-view.ts";

/**
 * A message on the channel `toolips:view`: an instance of a view begins to run. Each run of one instance gives the
 * same object, whose members always show the present.
 *
 * @example
 * subscribe("toolips:view", (message) => console.log((message as ViewTrace).name));
 */
export interface ViewTrace {
  readonly name: string;
  /** Its `key` prop, if it has one. */
  readonly key: unknown;
  /** How many of its runs have been published. */
  readonly runs: number;
  /** The instance in whose output it is. */
  readonly owner: ViewTrace | undefined;
  /** The instances in its last output, in order. */
  readonly children: readonly ViewTrace[];
  /** A copy of `self.state`, if it has asked for that. */
  readonly state: object | undefined;
  /** A copy of `self.local`, if it has asked for that. */
  readonly local: object | undefined;
  /** Its Page, once that is live. */
  readonly page: { readonly id: string; readonly url: URL; readonly connected: boolean } | undefined;
  /** Whether it has left its page, or the page has ended. */
  readonly isGone: boolean;
}

/** The views of a page. They have `services` once the page has started. */
interface Views {
  readonly services: unknown;
}

export const viewRuns: Channel = channel("toolips:view");

const traces = new WeakMap<LiveView, ViewTrace & { runs: number }>();

/** A subscriber runs inside a render, which must not come to depend on what the subscriber reads. */
function copyOf(cell: Cell | undefined): object | undefined {
  return whileRendering(undefined, undefined, () => snapshot(cell?.proxy));
}

function traceOf(view: LiveView, views: Views): ViewTrace & { runs: number } {
  const trace = traces.get(view) ?? {
    name: view.name,
    key: view.props.key,
    runs: 0,
    owner: view.owner && traceOf(view.owner, views),
    get children() {
      return (view.children ?? []).map((child) => traceOf(child, views));
    },
    get state() {
      return copyOf(view.extras?.state);
    },
    get local() {
      return copyOf(view.extras?.local);
    },
    get page() {
      // Asking for the page before it has started would make it live.
      return views.services ? (view.page as ViewTrace["page"]) : undefined;
    },
    get isGone() {
      return view.isGone;
    },
  };
  traces.set(view, trace);
  return trace;
}

export function traceRun(view: LiveView, views: Views): void {
  const trace = traceOf(view, views);
  trace.runs++;
  viewRuns.publish(trace);
}
