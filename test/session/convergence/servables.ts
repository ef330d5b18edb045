// Turns the model's nodes into Servables of every kind.
import { element, html, interpolate, markdown, raw, SERVABLE, svg } from "toolips";
import { isNode, type Node } from "./model.ts";

const escaped = (text: string) => text.replace(/[&<"\r$]/g, (character) => `&#${character.charCodeAt(0)};`);
const isVoid = ({ tag }) => tag === "input" || tag === "br";
const isPlain = (child) => !isNode(child) || (!child.key && !child.probe && child.children.every(isPlain));

function tagged({ tag, attributes }: Node, inside: string) {
  const written = Object.entries(attributes).map(([name, value]) => ` ${name}="${escaped(value)}"`);
  const start = `<${tag}${written.join("")}>${tag === "pre" || tag === "textarea" ? "\n" : ""}`;
  return isVoid({ tag }) ? start : `${start}${inside}</${tag}>`;
}

function source(child: Node | string): string {
  if (!isNode(child)) return escaped(child);
  return tagged(
    child,
    child.tag === "script" ? child.children.join("") : child.children.map(source).join(""),
  );
}

/** A table's children, without a first body that a parser would imply anyway. */
export function asWritten({ children }: Pick<Node, "children">) {
  const [first, ...others] = children.filter((child) => child !== "") as Node[];
  const isBare =
    first?.tag === "tbody" && !first.key && !first.probe && !Object.keys(first.attributes).length;
  return isBare && first.children.some(isNode) ? [...first.children, ...others] : children;
}

/** `report` is called with an element's `probe` when its callback runs. */
export function build(child: Node | string, report: (probe: number) => void, form?: string) {
  if (!isNode(child)) return child;
  const { tag, attributes, key, probe } = child;
  const how = form ?? child.form;
  const children = asWritten(child).map((one) => build(one, report));
  const isCode = tag === "script";
  const word = /^<div id="\w+"><p><em>(\w+)<\/em><\/p>\n<\/div>$/.exec(
    how === "markdown" ? source(child) : "",
  );
  if (word) return markdown(`*${word[1]}*`, { name: attributes.id });
  if (how === "own") return { [SERVABLE]: () => build(child, report, "builder") };
  if (how === "raw" && isPlain(child)) return raw(source(child));
  if (how === "interpolate" && !key && !probe && !isCode && tag !== "pre" && tag !== "textarea") {
    const values = Object.fromEntries(children.map((one, index) => [`c${index}`, one]));
    return interpolate(tagged(child, children.map((_, index) => `\${c${index}}`).join("")), values);
  }
  const props = { ...attributes, key, onprobe: probe && (() => report(probe)) };
  if (how === "html" && !isCode) {
    const strings = isVoid(child) ? [`<${tag} ...`, ">"] : [`<${tag} ...`, ">", `</${tag}>`];
    return html(Object.assign(strings, { raw: strings }), props, ...(isVoid(child) ? [] : [children]));
  }
  if (isCode) return element(tag, { ...props, text: child.children.join("") });
  return child.needs === "shapes" ? svg[tag](props, children) : element(tag, props, children);
}
