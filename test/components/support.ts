import fc from "fast-check";
import { parseFragment } from "parse5";

const PIECES = [
  ..."<>&\"'`=/\\;:{}()[]*!-, \t\n\r\f\0\u00a0\u2028aé😀",
  ...["\ud800", "\udc00", "</script>", "</ScRiPt ", "<script>", "<!--", "-->", "</style>", "</textarea>"],
  ...["</title>", "</noscript>", "]]>", "&amp;", "&copy", "&#60;", "<img src=x>", "url(", "/*", "*/"],
  ...["color:red", "javascript:", "data:", "\\3b "],
];

/** Strings made of what means something in HTML, CSS, JavaScript or a URL. */
export const awkward = fc.array(fc.constantFrom(...PIECES), { maxLength: 10 }).map((parts) => parts.join(""));

/** A string as HTML can carry it. */
export const carried = (text) => text.toWellFormed().replaceAll("\0", "\ufffd");

/** Parsed nodes as plain data: a string for text, `[tag, attributes, ...children]` for an element. */
export function shapeOf(nodes) {
  return nodes.map((node) => {
    if (node.nodeName === "#text") return node.value;
    const attributes = (node.attrs ?? []).map(({ prefix, name, value }) => [
      prefix ? `${prefix}:${name}` : name,
      value,
    ]);
    return [
      node.nodeName,
      Object.fromEntries(attributes),
      ...shapeOf((node.content ?? node).childNodes ?? []),
    ];
  });
}

export const parsed = (html, scriptingEnabled = false) =>
  shapeOf(parseFragment(html, { scriptingEnabled }).childNodes);

/** The code of the error that a function throws. */
export function codeOf(action) {
  try {
    action();
  } catch (error) {
    return error.code ?? error;
  }
  return "no error";
}
