import type { Child } from "../../components/index.ts";
import type { MarkupWriter } from "../../components/render/page-writer.ts";

/**
 * One chunk of an answer that holds markup, as `onRender` sees it.
 *
 * @example
 * const sign = (rendering: Rendering) => { if (rendering.last) rendering.html += "<!-- end -->"; };
 */
export interface Rendering {
  /** What the handler wrote since the last flush. */
  readonly content: readonly Child[];
  readonly first: boolean;
  readonly last: boolean;
  /** What will be sent. A hook may replace it. */
  html: string;
  /** Whether there are server callbacks that no extension has taken charge of. */
  hasCallbacks: boolean;
  /** @internal */
  readonly writer: MarkupWriter;
}
