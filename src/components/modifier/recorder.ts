import { ToolipsError } from "../../base/error.ts";
import { ignore } from "../../base/promises.ts";
import { type Rule, sorted } from "../css/rule-order.ts";
import { type Content, isComponent } from "../element/servable.ts";
import { checkedCallback } from "../events/binding.ts";
import { SVG, TOP, tagOf } from "../html/nesting.ts";
import { SVG_ONLY } from "../html/svg-only.ts";
import { expand, RenderContext } from "../render/expand.ts";
import { Output } from "../render/output.ts";
import { resolve } from "../render/resolve.ts";
import { writeAll } from "../render/serialize.ts";
import { cssOperation, rulesIn } from "./css-operation.ts";
import { Modifier } from "./modifier.ts";
import type { Operation } from "./operations.ts";

/** What a callback recorded. */
export interface Recording {
  readonly operations: readonly Operation[];
  /** The rules that the operations need on the page. */
  readonly css: readonly Rule[];
}

/** A modifier that knows no page: it only lists operations, for any page that they may reach. */
export abstract class Recorder<Ref = never> extends Modifier<Ref> {
  readonly #operations: Operation[] = [];
  readonly #css: Rule[] = [];
  /** Hears of late calls. It is set once the callback has ended. */
  #report: ((error: unknown) => void) | undefined;

  /** @internal What to tell someone who puts a server callback in the content. */
  protected abstract readonly advice: string;

  /** @internal Runs a callback on this modifier and ends it. `report` hears of a call that comes later. */
  run(callback: (modifier: this) => unknown, report: (error: unknown) => void = console.error): Recording {
    const result = checkedCallback(callback)(this) as PromiseLike<unknown> | undefined;
    this.#report = report;
    if (typeof result?.then === "function") {
      result.then(undefined, ignore);
      throw new ToolipsError("BAD_CALLBACK", "This callback only records operations, so it cannot be async.");
    }
    return { operations: this.#operations, css: sorted(this.#css) };
  }

  /** @internal */
  protected record(operation: Operation): this {
    if (this.#report) return this.#late();
    if (operation[0] === "css") for (const rule of rulesIn(operation)) this.#css.push(rule);
    else this.#operations.push(operation);
    return this;
  }

  /** @internal */
  protected place(name: string, index: number | null, content: Content[]): this {
    if (this.#report) return this.#late();
    const out = new Output(true);
    // The target is not known yet, so the first element says whether the content is SVG.
    const context = new RenderContext();
    const expanded = expand(content, context);
    context.refuseLiveView("A client callback or a broadcast");
    const parts = resolve(expanded, TOP, 0, 0, "all");
    const isSvg = SVG_ONLY.has(parts.find(isComponent)?.tag.toLowerCase() ?? "");
    const html = isSvg ? writeAll(expanded, out, tagOf("svg"), SVG, 0) : writeAll(parts, out, TOP, 0, 0);
    if (out.hasCallbacks)
      throw new ToolipsError("BAD_CALLBACK", `This content has a server callback. ${this.advice}`);
    this.record(cssOperation(out.takeCss()));
    return this.record(index === null ? ["children", name, html] : ["insert", name, index, html]);
  }

  /** The caller may be a timer, where a throw would end the process. */
  #late(): this {
    const why =
      "This modifier's callback has ended, and the call was ignored. Use the one passed to the callback that is running.";
    this.#report?.(new ToolipsError("MODIFIER_ENDED", why));
    this.#report = ignore;
    return this;
  }
}
