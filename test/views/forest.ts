// Random trees of views, changed at random. After each turn the DOM must equal the mirror, the record must hold the
// state, and unless a modifier has changed an element, both must equal a fresh render of that state.
import { parseFragment } from "parse5";
import {
  b,
  body,
  boundary,
  button,
  context,
  div,
  html,
  interpolate,
  MemoryStore,
  render,
  route,
  Session,
  snapshot,
  span,
  svg,
  table,
  tbody,
  td,
  tfoot,
  tr,
  view,
} from "toolips";
import { expect } from "vitest";
import { readRecord } from "../../src/session/stores/record.ts";
import { Random } from "../fuzz/random.ts";
import { Journal } from "../support/live.ts";

const Tone = context("plain");

/** What a node can be in each kind of place: the kind of place of its children, and its output. */
const SHAPES = {
  flow: [
    ["flow", (n, kids) => div({ class: n.text }, n.text, kids)],
    ["flow", (n, kids) => div({ id: `n${n.id}` }, kids, b({ id: `b${n.id}`, text: n.text }))],
    ["flow", (n, kids) => [n.text, kids, span({ text: n.text }), "end"]],
    ["flow", (_, kids) => kids],
    ["flow", (n, kids) => [span({ text: n.text }), span({ id: `b${n.id}` }), div(kids)]],
    ["flow", (n, kids) => html`<section id=${`n${n.id}`}>${n.text}<div>${kids}</div></section>`],
    ["flow", (n, kids) => interpolate("<aside title='$text'>$kids<hr></aside>", { text: n.text, kids })],
    ["flow", (n, kids) => kids.map((kid, at) => div({ key: n.kids[at].id }, kid))],
    ["flow", (n, kids) => Tone.provide(n.text, kids)],
    ["flow", (_, kids) => boundary({ failed: () => "failed" }, kids)],
    [undefined, () => null],
    [undefined, (n, _, self) => `${n.text} ${self.use(Tone)}`],
    [undefined, (n) => button({ text: n.text }).on("click", () => {})],
    ["rows", (_, kids) => table(tbody(kids))],
    ["table", (_, kids) => table(kids)],
    ["svg", (_, kids) => svg(kids)],
  ],
  rows: [
    ["flow", (n, kids) => tr({ class: n.text }, td(kids))],
    ["flow", (n, kids) => [tr(td({ text: n.text })), html`<tr><td>${kids}</td></tr>`]],
    ["rows", (_, kids) => kids],
    [undefined, () => null],
  ],
  get table() {
    return [...this.rows, ["rows", (_, kids) => tfoot(kids)]];
  },
  svg: [
    ["svg", (n, kids) => svg.g({ class: n.text }, kids)],
    [undefined, (n) => [svg.circle({ r: n.id }), svg.text({ text: n.text })]],
    ["flow", (_, kids) => svg.foreignObject(kids)],
    [undefined, () => null],
  ],
};

const kidsOf = (node, place, clock) =>
  node.kids.map((kid) => Node({ key: node.isKeyed ? kid.id : null, node: kid, place, clock }));

const Node = view("Node", ({ key, node, place, clock }, self) => {
  void clock.epoch;
  // State that went to another key would show here.
  if (key !== null && self.state({ id: node.id }).id !== node.id) return "another's state";
  const [inner, make] = SHAPES[place][node.shape % SHAPES[place].length];
  return make(node, inner ? kidsOf(node, inner, clock) : [], self);
});

const Forest = view("Forest", ({ initial, onState }, self) => {
  const state = self.state(() => initial);
  onState?.(state);
  void state.clock.epoch;
  return div("forest", kidsOf(state.root, "flow", state.clock));
});

/** The tree of some HTML, without what only a live page has. */
function treeOf(text) {
  const shape = (node) =>
    node.value ?? [
      node.nodeName,
      node.attrs
        .filter(({ name }) => !/^(data-toolips|aria-busy)/.test(name))
        .map(({ name, value }) => `${name}=${value}`)
        .sort(),
      ...node.childNodes.map(shape),
    ];
  return JSON.stringify(parseFragment(text).childNodes.map(shape));
}

export class ForestScenario {
  store = new MemoryStore();
  session = new Session({ store: this.store });
  journal = new Journal();
  home = route("/", (c) => {
    const source = new Random(c.arg("seed", Number));
    this.random = (bound) => source.below(bound);
    this.ids = 0;
    this.page = this.session.page(c);
    const initial = { clock: { epoch: 0 }, root: { ...this.node(3), isKeyed: true } };
    const onState = (state) => {
      this.state = state;
    };
    return body(
      Forest({ initial, onState }),
      button("step").on("click", (cm) => this.step(cm)),
    );
  });

  get app() {
    return [this.session, this.journal, this.home];
  }

  node(depth) {
    const { random } = this;
    const kids = Array.from({ length: depth > 0 ? random(3) + depth - 1 : 0 }, () => this.node(depth - 1));
    return { id: ++this.ids, shape: random(160), text: `t${random(4)}`, isKeyed: random(3) > 0, kids };
  }

  pick(list) {
    return list[this.random(list.length)];
  }

  change() {
    const { random } = this;
    const all = (node) => [node, ...node.kids.flatMap(all)];
    const node = this.pick(all(this.state.root));
    const { kids } = node;
    this.pick([
      () => Object.assign(node, { text: `t${random(4)}` }),
      () => Object.assign(node, { shape: random(160) }),
      () => Object.assign(node, { isKeyed: !node.isKeyed }),
      () => Object.assign(node, { kids: kids.filter(() => random(4) > 0) }),
      () => kids.push(this.node(random(3))),
      () => kids.splice(random(kids.length), random(2), this.node(1)),
      () => kids.splice(random(kids.length), 0, ...kids.splice(random(kids.length), 1)),
      () => kids.reverse(),
    ])();
  }

  /** A direct change. Any of them may be refused, which the callback survives. */
  modify(cm) {
    cm.has("forest");
    const names = [...this.page.core.document.mirror.names.all()].filter((name) => /^[nb]\d/.test(name));
    const [name, other] = [this.pick(names), this.pick(names)];
    if (name === undefined) return;
    const extra = () => Node({ key: null, node: this.node(1), place: "flow", clock: { epoch: 0 } });
    const call = this.pick([
      () => cm.setText(name, "direct"),
      () => cm.addClass(name, "direct"),
      () => cm.remove(name),
      () => cm.move(name, other, this.random(3)),
      () => cm.insert(name, this.random(3), ["a", b(), "z"]),
      () => cm.append(name, "a", extra()),
      () => cm.update(name, [extra(), "z"]),
      () => cm.update(div({ id: name }, this.random(2) ? extra() : "plain")),
    ]);
    try {
      call();
    } catch (error) {
      if (!/^(CYCLE|BAD_NESTING)$/.test(error.code)) throw error;
    }
  }

  async step(cm) {
    const { random } = this;
    const { modifies, fails } = this.plan;
    for (let count = 1 + random(4); count > 0; count--) {
      if (modifies && random(2)) this.modify(cm);
      else this.change();
      if (random(5) === 0) cm.has("forest");
      if (random(8) === 0) await null;
    }
    if (this.plan.refreshes) this.state.clock.epoch++;
    if (fails) throw new Error("planned");
  }

  /** `browser` clicks on the button and waits, and gives the HTML of the forest. */
  async run(browser, turns = 40) {
    let isFresh = true;
    for (let turn = 0; turn < turns; turn++) {
      const { mirror } = this.page.core.document;
      const fails = this.random(5) === 0;
      const modifies = this.random(5) === 0;
      const refreshes = !isFresh && !modifies;
      const before = JSON.stringify(this.state);
      this.plan = { fails, modifies, refreshes };
      const shown = treeOf(await browser.step());
      if (fails) expect(JSON.stringify(this.state), `the state after failing in turn ${turn}`).toBe(before);
      else isFresh = refreshes || (isFresh && !modifies);
      expect(shown, `the DOM and the mirror in turn ${turn}`).toBe(treeOf(mirror.get("forest").html));
      const fresh = render(Forest({ initial: snapshot(this.state) }));
      if (isFresh) expect(shown, `the DOM and a fresh render in turn ${turn}`).toBe(treeOf(fresh));
      const named = [...mirror.root.html.matchAll(/ id="([^"]+)"/g)].map(([, name]) => name);
      expect([...mirror.names.all()].sort(), `the names in turn ${turn}`).toEqual([...new Set(named)].sort());
      const { views } = readRecord(await this.store.load(this.page.id));
      expect(Object.values(views), `the record in turn ${turn}`).toContainEqual(snapshot(this.state));
      const { instances } = this.page.core.views;
      const homeless = [...instances.values()].filter(({ host }) => !mirror.root.contains(host));
      expect(
        homeless.map(({ name }) => name),
        `instances off the page in turn ${turn}`,
      ).toEqual([]);
      expect(this.journal.errors.splice(0).map(({ cause }) => cause)).toEqual(
        fails ? [new Error("planned")] : [],
      );
    }
  }
}
