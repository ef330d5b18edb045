// happy-dom's parser departs from the standard in tables, SVG, `pre` and more, and a live page depends on
// getting the tree that a browser would. So pages and patches are parsed by parse5.
import { type DefaultTreeAdapterTypes as Parsed, parse, parseFragment } from "parse5";

export type Dom = Window & typeof globalThis;

/** The scripts that were parsed apart from the page, which a browser never runs. */
export const inertScripts = new WeakSet<Element>();

/** Adds parsed nodes to a parent in document order, and pauses after each script. */
function* build(document: Document, nodes: readonly Parsed.ChildNode[], parent: Node): Generator<void> {
  for (const node of nodes) {
    if ("value" in node) parent.appendChild(document.createTextNode(node.value));
    else if ("data" in node) parent.appendChild(document.createComment(node.data));
    else if ("tagName" in node) {
      const element = document.createElementNS(node.namespaceURI, node.tagName);
      for (const { prefix, name, value } of node.attrs) {
        setParsedAttribute(element, prefix ? `${prefix}:${name}` : name, value);
      }
      if (node.tagName === "script") {
        element.textContent = (node.childNodes[0] as Parsed.TextNode | undefined)?.value ?? "";
        parent.appendChild(element);
        yield;
        continue;
      }
      parent.appendChild(element);
      if ("content" in node)
        fill(document, node.content.childNodes, (element as HTMLTemplateElement).content);
      else yield* build(document, node.childNodes, element);
      // While options are added one by one, happy-dom loses track of which was selected.
      if (node.tagName === "select") {
        for (const option of element.querySelectorAll("option[selected]"))
          Object.assign(option, { selected: true });
      }
    }
  }
}

function setParsedAttribute(element: Element, name: string, value: string): void {
  try {
    element.setAttribute(name, value);
  } catch {
    // A parser takes names such as `@click`, which setAttribute may refuse.
    const attribute = element.ownerDocument.createAttribute(name);
    element.setAttributeNode(Object.assign(attribute, { value }));
  }
}

function fill(document: Document, nodes: readonly Parsed.ChildNode[], parent: Node): void {
  Array.from(build(document, nodes, parent));
  for (const script of (parent as ParentNode).querySelectorAll("script")) inertScripts.add(script);
}

/** Replaces the window's document with a page. It pauses after each script, which may need to load. */
export function* parsePage({ document }: Dom, html: string): Generator<void> {
  document.documentElement.remove();
  yield* build(document, parse(html).childNodes, document);
}

/** Makes the two ways in which the client parses, a template and a DOMParser, follow the standard. */
export function useStandardParser(window: Dom): void {
  const { document } = window;
  const create = document.createElement.bind(document);
  document.createElement = (tag: string, options?: ElementCreationOptions) => {
    const element = create(tag, options);
    if (tag !== "template") return element;
    const { content } = element as HTMLTemplateElement;
    return Object.defineProperty(element, "innerHTML", {
      get: () => Reflect.get(Object.getPrototypeOf(element), "innerHTML", element),
      set(html: string) {
        content.replaceChildren();
        fill(document, parseFragment(html).childNodes, content);
      },
    });
  };
  window.DOMParser = class extends window.DOMParser {
    override parseFromString(html: string, type: DOMParserSupportedType): Document {
      if (type !== "text/html") return super.parseFromString(html, type);
      // In a fragment, unlike in a second document, happy-dom runs no script.
      const fragment = document.createDocumentFragment();
      fill(document, parse(html).childNodes, fragment);
      const documentElement = fragment.firstElementChild as HTMLElement;
      const [head, body] = documentElement.children;
      const title = head?.querySelector("title")?.textContent ?? "";
      return Object.assign(fragment, { documentElement, head, body, title }) as unknown as Document;
    }
  };
}
