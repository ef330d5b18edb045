// One seeded run: a random page, random steps, and after each the checks that the page has converged.
import { parse } from "parse5";
import { body, button, clientScript, div, Extension, route, Session } from "toolips";
import { expect } from "vitest";
import { type Context, randomCall } from "./calls.ts";
import * as inPage from "./in-page.ts";
import { all, isNode, type Node, named, shapeOfModel, shapeOfParsed } from "./model.ts";
import { build } from "./servables.ts";
import { Trees } from "./trees.ts";

const STEPS = 12;

export interface Driver {
  /** Runs a function in the page. */
  evaluate(run: (argument) => unknown, argument?: unknown): Promise<unknown>;
  /** Waits until the page has all that the server has sent. */
  settle(): Promise<unknown>;
  isBrowser: boolean;
}

class Planned extends Error {}

export class Scenario extends Extension {
  readonly session = new Session();
  readonly app = { session: this.session, scenario: this, home: route("/", (c) => this.#render(c)) };
  #context: Context;
  #page;
  #probed: number[] = [];
  #errors: unknown[] = [];
  #log: string[] = [];
  /** The re-syncs that were sent and not planned. One would hide a patch that did not fit. */
  #syncs = 0;

  onWarning() {}

  onError(error) {
    if (!(error.cause instanceof Planned)) this.#errors.push(error.cause ?? error);
  }

  #render(c) {
    const trees = new Trees(Number(c.args.seed));
    const children = [trees.node("flow", 3), ...trees.content("flow", 4), trees.node("flow", 3)];
    const root: Node = { tag: "div", attributes: { id: "root" }, holds: "flow", needs: "flow", children };
    const report = (probe) => this.#probed.push(probe);
    this.#context = { trees, root, report, side: "server", overlaid: false };
    this.#page = this.session.page(c).join(this.session.room("all"));
    this.#log = [`seed ${c.args.seed}`];
    this.#errors = [];
    this.#syncs = 0;
    const send = this.#page.core.send.bind(this.#page.core);
    this.#page.core.send = (operations, cause) => {
      if (operations.includes('["sync",')) this.#syncs++;
      send(operations, cause);
    };
    return body(
      build(root, report),
      button("barrier").on("click", () => {}),
      div("scripts"),
    );
  }

  /** Runs the steps on the page that was rendered last. */
  async run(driver: Driver) {
    const { trees } = this.#context;
    try {
      await this.#check(driver);
      for (let step = 0; step < STEPS; step++) {
        await driver.evaluate(inPage.rememberNodes);
        const kinds = ["one", "one", "one", "several", "failed", "broadcast", "sync"];
        const kind = trees.pick(step >= STEPS - 6 ? [...kinds, "client", "client"] : kinds);
        this.#log.push(`${kind}:`);
        if (kind === "client") await this.#onClient(driver);
        else this.#onServer(kind);
        await this.#check(driver);
        const keepsNodes = (kind === "one" || kind === "sync") && !this.#context.overlaid;
        if (keepsNodes)
          expect(await driver.evaluate(inPage.lostNodes), "nodes that were not kept").toEqual([]);
      }
      if (this.#context.overlaid) await this.#reclaim(driver);
    } catch (error) {
      error.message = `${error.message}\n${this.#log.join(" ")}`;
      throw error;
    }
  }

  #calls(modifier, side: string, count: number, root = this.#context.root) {
    for (let left = count; left > 0; left--)
      this.#log.push(randomCall(modifier, { ...this.#context, side, root }));
  }

  #onServer(kind: string) {
    const { trees, root } = this.#context;
    const page = this.#page;
    const count = kind === "one" ? 1 : 1 + trees.below(4);
    if (kind === "broadcast") {
      this.session.room("all").broadcast((m) => this.#calls(m, "broadcast", count), { to: page });
      return;
    }
    // A stale page gets no patches, and then all of itself with its next event.
    if (kind === "sync") {
      page.core.outbox.markStale();
      this.#syncs--;
    }
    page.update((cm) => {
      this.#calls(cm, "server", kind === "failed" ? count - 1 : count);
      if (kind !== "failed") return;
      cm.flush();
      this.#calls(cm, "server", 4, structuredClone(root));
      throw new Planned();
    });
  }

  /** A client callback changes the DOM alone. The first must do to it what the server would do to the mirror. */
  async #onClient(driver: Driver) {
    const { root, overlaid } = this.#context;
    const names = all(root).flatMap(({ attributes }) => attributes.id ?? []);
    if (overlaid || new Set(names).size < names.length) return;
    const seen = structuredClone(root);
    await driver.evaluate(inPage.watchOverlay, true);
    this.#page.update((cm) =>
      cm.append(
        "scripts",
        clientScript((cl) => this.#calls(cl, "client", 2, seen)),
      ),
    );
    await driver.settle();
    await driver.evaluate(inPage.watchOverlay, false);
    this.#context.overlaid = true;
    const shown = await driver.evaluate(() => document.getElementById("root").textContent);
    const textOf = (node) =>
      node.children?.map((child) => (node.tag === "template" ? "" : textOf(child))).join("") ?? node;
    expect(shown, "the text after a client callback").toBe(textOf(seen));
  }

  /** Once the server has replaced all that a client callback touched, no trace of that may be left. */
  async #reclaim(driver: Driver) {
    const { root, report } = this.#context;
    root.attributes = { id: "root" };
    this.#page.update((cm) => {
      cm.set("root", { class: null, style: null, src: null, "data-note": null }).setText("root", "");
      cm.setChildren(
        "root",
        root.children.map((child) => build(child, report)),
      );
    });
    this.#context.overlaid = false;
    await driver.evaluate(inPage.forgetOverlay);
    await this.#check(driver);
  }

  async #check(driver: Driver) {
    const { root, overlaid } = this.#context;
    const { mirror } = this.#page.core.document;
    await driver.settle();
    if (this.#errors.length > 0) throw this.#errors[0];
    expect(this.#syncs, "unplanned re-syncs").toBe(0);

    const { html } = mirror.root;
    const parsed = parse(`<!doctype html>${html}`).childNodes[1].childNodes[1].childNodes[0];
    expect(shapeOfParsed(parsed), "the mirror against the model").toEqual(shapeOfModel(root));

    const { live, fresh } = JSON.parse(
      await driver.evaluate(inPage.trees, { html, withSelects: driver.isBrowser }),
    );
    expect(live, "the DOM against the mirror").toEqual(fresh);

    this.#checkNames();
    // Looking for callbacks splits the mirror, so it is sometimes left as it is for the next step.
    if (overlaid || this.#context.trees.oneIn(2)) return;
    this.#probed = [];
    await driver.evaluate(inPage.probeAll);
    await driver.settle();
    expect(this.#probed, "the callbacks").toEqual(all(root).flatMap(({ probe }) => probe ?? []));
  }

  #checkNames() {
    const { root, trees } = this.#context;
    const { names } = this.#page.core.document.mirror;
    const expected = all(root).flatMap(({ attributes }) => attributes.id ?? []);
    const known = [...names.all()].filter((name) => name !== "barrier" && name !== "scripts");
    expect(known.sort(), "the names").toEqual([...new Set(expected)].sort());
    for (const name of known) {
      expect(names.isShared(name), name).toBe(expected.indexOf(name) !== expected.lastIndexOf(name));
    }
    const pathIn = (node) =>
      node.name === "root" ? [] : [...pathIn(node.parent), node.parent.children.indexOf(node)];
    for (const name of known.filter(() => trees.oneIn(6))) {
      const found = pathIn(names.find(name)).reduce(
        (node, index) => node.children.filter(isNode)[index],
        root,
      );
      expect(found === named(root, name), `the first ${name}`).toBe(true);
    }
  }
}

/** The seeds of a run: `count` of them, or those of SEEDS=first,count for a longer search. */
export function seeds(first: number, count: number) {
  const [from = first, length = count] = process.env.SEEDS?.split(",").map(Number) ?? [];
  return Array.from({ length }, (_, index) => from + index);
}
