// On a live page, each view's output is written by itself, so that the mirror can hold it as a part. Where views
// stand in other output, the serializer writes a mark and notes their place.
import {
  type Child,
  type Content,
  isComponent,
  SERVABLE,
  type Servable,
  WRITE,
} from "../element/servable.ts";
import { NO_TEXT, type Tag, TOP } from "../html/nesting.ts";
import { EXPAND, type Expandable, expand, type RenderContext } from "./expand.ts";
import { outlineOf } from "./outline.ts";
import type { Output, Writer } from "./output.ts";
import { writeStub } from "./stub.ts";

/** No other HTML holds this character. */
export const VIEW_MARK = "\0";

/** An instance of a view on a live page. */
export interface PlacedView {
  /** What it has just rendered, expanded. There is none if it was skipped. */
  readonly output: Content[] | undefined;
  /** Whether it gives the document's `html`, `head` or `body`. */
  readonly holdsDocument: boolean;
  /** Notes that it does, and gives its output, which from now on is kept and sorted with the page's own content. */
  holdDocument(): Content[];
}

/** Views that follow one another. One mark stands for them all, so that a long list of them needs no scan. */
export class ViewRun<V extends PlacedView = PlacedView> implements Expandable, Writer {
  readonly views: V[];

  constructor(views: V[]) {
    this.views = views;
  }

  /** The tag that their output begins with, if they have just rendered and it is known. */
  get firstTag(): Tag | undefined {
    for (const { output = [] } of this.views) {
      for (const one of output) {
        const tag = isComponent(one)
          ? one.kind
          : one instanceof ViewRun
            ? one.firstTag
            : outlineOf(one, TOP, 0)?.tags[0];
        if (tag) return tag;
      }
    }
    return undefined;
  }

  [SERVABLE](): Child {
    return this;
  }

  [EXPAND](context: RenderContext, depth: number): Servable | Content[] {
    if (!context.inlinesViews) return this;
    return expand(
      this.views.flatMap(({ output }) => output ?? []),
      context,
      depth + 1,
    );
  }

  [WRITE](out: Output, parent: Tag, within: number): string {
    if (out.stubs !== undefined) {
      const tag = this.firstTag?.name ?? "";
      // In a file's implied head, only an element that belongs in the body begins that.
      return writeStub(
        out.stubs,
        this,
        /^(head|body)$/.test(tag) ? tag : within & NO_TEXT ? "template" : "span",
      );
    }
    out.views ??= [];
    out.views.push({ views: this.views, parent, within });
    return VIEW_MARK;
  }
}
