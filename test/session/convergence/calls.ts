// Random calls from the modifiers' vocabulary, each made on a modifier and on the model.
import { div, p, style, td } from "toolips";
import { expect } from "vitest";
import * as model from "./model.ts";
import { asWritten, build } from "./servables.ts";
import { homesFor, isContainer, TAKES_TEXT, type Trees } from "./trees.ts";

const LOOK = style(".c", { color: "teal" });

export interface Context {
  trees: Trees;
  root: model.Node;
  report(probe: number): void;
  /** `server` for a callback, `broadcast` or `client` for a modifier that only records. */
  side: string;
  /** Whether a client callback has changed the page, so that a toggle may go either way. */
  overlaid: boolean;
}

/** Each gives `false` if it does not suit the element. */
function callsOn(m, node: model.Node, context: Context) {
  const { trees, root, report, side } = context;
  const name = node.attributes.id;
  const isServer = side === "server";
  const isRoot = node === root;
  const built = (children) => children.map((child) => build(child, report));
  const add = (index, send) => {
    if (!isContainer(node)) return false;
    const holds = node.holds === "sections" && trees.oneIn(2) ? "rows" : node.holds;
    const content = trees.content(holds, 2, isServer);
    send(built(content));
    model.insert(node, index, content);
  };
  const replace = (method) => {
    if (!isContainer(node)) return false;
    const children = trees.oneIn(4)
      ? trees.content(node.holds, 3, isServer)
      : trees.changed(node, isServer).children;
    // Given content that has the element's own name, `update` changes the element itself.
    if (method === "update" && children.some((child) => child.attributes?.id === name)) return false;
    m[method](name, built(side === "client" ? children : asWritten({ children })));
    node.children = children;
  };
  const index = trees.below(4);
  const text = trees.text();
  const word = trees.pick(["a", "b", "c"]);
  const restyle = (method, declarations, extra = {}) => {
    m[method](name, declarations);
    if (method === "setStyle") delete node.attributes.style;
    model.setStyle(node, { ...declarations, ...extra });
  };
  const toggle = (method, on?) => {
    m[method](name, word);
    model.setClass(node, word, on);
  };
  const set = (attribute, value) => {
    m.set(name, { [attribute]: value });
    model.setAttribute(node, attribute, value);
  };
  const update = () => {
    if (!isServer || node.tag === "template") return false;
    const next = trees.changed(node);
    if (trees.oneIn(2)) m.update(build(next, report, "builder"));
    else m.update(name, build(next, report, node.needs === "shapes" ? "builder" : undefined));
    Object.assign(node, { key: undefined, probe: undefined }, next);
  };
  const structure = {
    update,
    updateAgain: update,
    updateContent: () => isServer && replace("update"),
    setChildren: () => replace("setChildren"),
    append: () => add(-1, (content) => m.append(name, content)),
    prepend: () => add(0, (content) => m.prepend(name, content)),
    insert: () => add(index, (content) => m.insert(name, index, content)),
    setText() {
      if (isRoot || !isContainer(node) || !TAKES_TEXT.test(node.holds)) return false;
      // In a client callback this is setValue, which makes a draft and changes no node.
      if (side === "client" && node.tag === "textarea") return false;
      m.setText(name, text);
      node.children = [text];
    },
  };
  const placing = {
    move() {
      const tables = node.tag === "tr" ? homesFor(root, { ...node, needs: "sections" }) : [];
      const homes = [...homesFor(root, node), ...tables].filter(
        (home) => home.attributes.id && model.named(root, home.attributes.id) === home,
      );
      const home = trees.pick(homes);
      if (!home) return false;
      m.move(name, home.attributes.id, index < 3 ? index : undefined);
      model.remove(root, node);
      model.insert(home, index < 3 ? index : -1, [node]);
    },
    remove() {
      if (isRoot) return false;
      m.remove(name);
      model.remove(root, node);
    },
  };
  const attributes = {
    set: () => set("data-note", trees.oneIn(3) ? null : text),
    rename: () => !isRoot && side !== "client" && set("id", trees.name()),
    style: () => restyle("style", { color: trees.pick(["red", "blue"]) }),
    setStyle: () => restyle("setStyle", { order: "1" }),
    transition: () => restyle("transition", { order: "3" }, { transition: "order 300ms ease" }),
    addClass: () => toggle("addClass", true),
    removeClass: () => toggle("removeClass", false),
    toggleClass: () => !context.overlaid && toggle("toggleClass"),
    sheet() {
      m.style(name, LOOK);
      model.setClass(node, "c", true);
    },
    setImage() {
      m.setImage(name, "/none.png");
      model.setAttribute(node, "src", "/none.png");
    },
    setValue() {
      const texts = { select: `v${index}`, input: node.attributes.type ? index < 2 : word, textarea: text };
      const value = node.holds === "editable" ? word : texts[node.tag];
      if (value === undefined || side === "client") return false;
      m.setValue(name, value);
      model.setValue(node, value);
    },
    popover() {
      if (isRoot || node.needs === "shapes" || node.tag === "svg") return false;
      set("popover", "manual");
      m.showPopover(name).close(name);
      set("popover", null);
    },
    passing() {
      m.focus(name)
        .setSelection(name)
        .setCaret(name, 1)
        .scrollIntoView(name)
        .scrollTo(name, 0, 5)
        .scrollBy(0, 1);
      m.emit("note", 1, { target: name }).trigger(name, "note").pauseAnimation(name).setTitle(text);
      if (side !== "client") m.sleep(1).confirmRedirects().freeRedirects();
      m.playAnimation(name).log(text).alert(text).redirect(`#${word}`);
      const later = (modifier) => modifier.log("later");
      if (side !== "broadcast") m.after(1, later).every(60_000, later).next(name, later);
      if (isServer) m.navigate("#top");
      if (trees.oneIn(2)) m.blur(name);
    },
    refused() {
      if (!isServer) return false;
      const misfit = td(p(div()));
      expect(() => m.append(name, div().style(style(".never", { order: 9 })), misfit)).toThrow();
      expect(() => m.append(name, misfit)).toThrow();
      expect(() => m.move("root", name)).toThrow();
      expect(() => m.showModal(name)).toThrow();
      expect(() => m.setPlayback(name, { paused: true })).toThrow("an <audio> or a <video>");
    },
  };
  if (node.tag === "script") return placing;
  return trees.pick([structure, structure, placing, attributes]);
}

/** Makes one call, and says what it was. */
export function randomCall(modifier, context: Context): string {
  const { trees, root } = context;
  for (;;) {
    const name = trees.oneIn(4) ? "root" : trees.pick(model.all(root)).attributes.id;
    if (!name) continue;
    const calls = callsOn(modifier, model.named(root, name), context);
    const kind = trees.pick(Object.keys(calls));
    if (calls[kind]() !== false) return `${kind} ${name}`;
  }
}
