// A page as plain objects, with what each call should do to it. It shares no code with the mirror.

export interface Node {
  tag: string;
  attributes: Record<string, string>;
  children: (Node | string)[];
  /** What the element may hold: `flow`, `list`, `rows` and so on. */
  holds: string;
  /** What its parent must hold. */
  needs: string;
  key?: string;
  /** What its callback reports. */
  probe?: number;
  /** How it is written: with a builder, a template, as raw HTML and so on. */
  form?: string;
}

export const isNode = (child): child is Node => typeof child !== "string";
export const isOpaque = ({ tag }) => tag === "template" || tag === "script";

/** An element and all in it that is part of the page, in document order. */
export function all(node: Node): Node[] {
  return [node, ...(isOpaque(node) ? [] : node.children.filter(isNode).flatMap(all))];
}

export const named = (root: Node, name: string) => all(root).find(({ attributes }) => attributes.id === name);
export const parentOf = (root: Node, node: Node) => all(root).find(({ children }) => children.includes(node));

export function remove(root: Node, node: Node) {
  const { children } = parentOf(root, node);
  children.splice(children.indexOf(node), 1);
}

export function insert(parent: Node, index: number, content: Node["children"]) {
  let into = parent;
  if (parent.tag === "table" && content.find(isNode)?.tag === "tr") {
    const bodies = () => parent.children.filter(isNode).filter(({ tag }) => tag === "tbody");
    if (bodies().length === 0)
      parent.children.push({ tag: "tbody", attributes: {}, children: [], holds: "rows", needs: "sections" });
    into = bodies().at(index < 0 ? -1 : 0);
  }
  const previous = into.children.filter(isNode)[index - 1];
  const at = previous ? into.children.indexOf(previous) + 1 : index === 0 ? 0 : into.children.length;
  into.children.splice(at, 0, ...content);
}

export function setAttribute(node: Node, name: string, value: string | null) {
  if (value === null) delete node.attributes[name];
  else node.attributes[name] = value;
}

export function setClass(node: Node, name: string, on?: boolean) {
  const classes = new Set(node.attributes.class?.split(" "));
  if (on ?? !classes.has(name)) classes.add(name);
  else classes.delete(name);
  setAttribute(node, "class", [...classes].join(" ") || null);
}

export function setStyle(node: Node, declarations: Record<string, string>) {
  const old = node.attributes.style?.split(";").map((declaration) => declaration.split(":")) ?? [];
  const merged = Object.entries({ ...Object.fromEntries(old), ...declarations });
  setAttribute(node, "style", merged.map((declaration) => declaration.join(":")).join(";") || null);
}

export function setValue(node: Node, value: string | boolean) {
  if (node.tag === "select") {
    for (const option of all(node).filter(({ tag }) => tag === "option"))
      setAttribute(option, "selected", option.attributes.value === value ? "" : null);
  } else if (typeof value === "boolean") setAttribute(node, "checked", value ? "" : null);
  else if (node.tag === "input") setAttribute(node, "value", value);
  else node.children = [value];
}

/** `[tag, attributes, ...children]`, with adjacent text joined and classes and styles in one order. */
export function shape(tag: string, attributes: [string, string][], children: unknown[]) {
  const sorted = (name, value) => {
    const separator = { class: " ", style: ";" }[name];
    return separator ? value.split(separator).sort().join(separator) : value;
  };
  const parts = [];
  for (const child of children) {
    if (typeof child === "string" && typeof parts.at(-1) === "string") parts.push(parts.pop() + child);
    else if (child !== "") parts.push(child);
  }
  const kept = attributes.filter(([name]) => name !== "data-toolips-on");
  return [tag, Object.fromEntries(kept.map(([name, value]) => [name, sorted(name, value)])), ...parts];
}

export function shapeOfModel({ tag, attributes, key, children }: Node) {
  const entries = Object.entries(key === undefined ? attributes : { ...attributes, "data-toolips-k": key });
  return shape(
    tag,
    entries,
    children.map((child) => (isNode(child) ? shapeOfModel(child) : child)),
  );
}

/** The shape of a node that parse5 has made. */
export function shapeOfParsed(node) {
  if (node.nodeName === "#text") return node.value;
  const attributes = node.attrs.map(({ name, value }) => [name, value]);
  return shape(node.tagName, attributes, (node.content ?? node).childNodes.map(shapeOfParsed));
}
