// A slot's marks may be in or beside an element that a parser has implied, such as a `tbody` or the `body`.

const SECTION = /^t(body|head|foot)$/;
const HEAD_PART = /^(base|link|meta|noscript|script|style|template|title)$/;
const IMPLIED: Record<string, string> = { tr: "tbody", td: "tr", th: "tr", col: "colgroup" };

const tagOf = (node: Node | null): string => (node as Element | null)?.localName ?? "";
const isFiller = (node: Node | null): boolean => node !== null && node.nodeType !== 1;

/** Puts a mark in a new element, with the marks of the slots beside it, whose rows belong with its own. */
function wrap(mark: Comment, tag: string): void {
  const wrapper = document.createElement(tag);
  let first: ChildNode = mark;
  while (isFiller(first.previousSibling)) first = first.previousSibling as ChildNode;
  first.before(wrapper);
  while (isFiller(wrapper.nextSibling)) wrapper.append(wrapper.nextSibling as ChildNode);
}

/** Takes a mark out of its parent, which is split there. */
function hoist(mark: Comment): void {
  const parent = mark.parentNode as Element;
  const rest = document.createElement(tagOf(parent));
  while (mark.nextSibling) rest.append(mark.nextSibling);
  parent.after(mark, rest);
  for (const half of [parent, rest]) if (!half.firstElementChild) half.replaceWith(...half.childNodes);
}

/** Moves a mark to where a node can stand before it. */
export function makeRoom(node: Node, mark: Comment): void {
  const tag = tagOf(node);
  const parent = (): string => tagOf(mark.parentNode);
  const { body } = document;
  if (!body.contains(mark) && mark.getRootNode() === document) {
    if (tag ? HEAD_PART.test(tag) : node.nodeType !== 3 || !node.textContent?.trim()) return;
    if (body.compareDocumentPosition(mark) & Node.DOCUMENT_POSITION_FOLLOWING) body.append(mark);
    else body.prepend(mark);
  } else if (SECTION.test(tag) || tag === "caption" || tag === "colgroup") {
    while (parent() === "tr" || parent() === "colgroup" || SECTION.test(parent())) hoist(mark);
  } else if (Object.hasOwn(IMPLIED, tag)) {
    if ((tag === "tr" && parent() === "tr") || (tag !== "col" && parent() === "colgroup")) hoist(mark);
    if (parent() === "table") wrap(mark, tag === "col" ? "colgroup" : "tbody");
    if (IMPLIED[tag] === "tr" && SECTION.test(parent())) wrap(mark, "tr");
  }
}
