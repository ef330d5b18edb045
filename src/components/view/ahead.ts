// A boundary in a route's content is expanded as a view is, and a view cannot wait. So the app's own Servables among
// its children run ahead of it, and the route then finds the promises that they give.
import { ignore } from "../../base/promises.ts";
import { type Child, type Content, SERVABLE, type Servable } from "../element/servable.ts";
import { expand, keepingViews } from "../render/expand.ts";

/** Children that threw when they ran ahead. The boundary gets that error, and a retry runs them again. */
class Thrown implements Servable {
  readonly #children: Content[];
  readonly #errors: unknown[];

  constructor(children: Content[], error: unknown) {
    this.#children = children;
    this.#errors = [error];
  }

  [SERVABLE](): Child {
    if (this.#errors.length > 0) throw this.#errors.pop();
    return this.#children;
  }
}

/** Runs the app's own Servables, and those in what a promise will give. Views stay as they are. */
export function runAhead(children: Content[], depth: number): Content[] {
  const context = keepingViews();
  context.waiter = {
    take: (promised, _, at) => promised.map((content) => runAhead(content, at + 1)),
    lookInto: ignore,
  };
  try {
    return expand(children, context, depth);
  } catch (error) {
    return [new Thrown(children, error)];
  }
}
