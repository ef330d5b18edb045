// A browser keeps the view steady when content is added above it, but not at the very top, where older rows arrive.
import { KEY_ATTRIBUTE } from "../../../components/html/facts.ts";
import { owe, owed } from "../aftermath.ts";

/** An element with its attributes. For a patch they are the server's, whatever scripts have done since. */
interface Row {
  readonly element: Element;
  readonly attributes: Readonly<Record<string, string | undefined>>;
}

/** How far down the window a list may begin, in pixels, and still be what the page shows first. */
const PAGE_TOP = 32;
/** Up to this many bare `div` elements are taken for the parts of a layout, and more for rows. */
const MOST_SECTIONS = 8;

/** What the rows of one list share, and a notice above them does not. */
function kindOf(row: Row | undefined): string | undefined {
  return (
    row &&
    row.element.localName + (KEY_ATTRIBUTE in row.attributes || (row.attributes.class ?? "").split(" ")[0])
  );
}

/** An element as it is on the page. */
export function rowOf(element: Element | undefined): Row | undefined {
  return (
    element && {
      element,
      attributes: Object.fromEntries([...element.attributes].map(({ name, value }) => [name, value])),
    }
  );
}

const topOf = (element: Element): number => element.getBoundingClientRect().top;

/** Keeps a list's first row where it is, if `added`, which goes between `previous` and it, is a row too. */
export function keepInView(list: Element, previous?: Row, added?: Row, first?: Row): void {
  const kind = kindOf(first);
  if (!first || owed.has(list) || kindOf(added) !== kind || kindOf(previous) === kind) return;
  const { element } = first;
  const root = document.documentElement;
  let box = list;
  while (box.parentElement && !/auto|scroll/.test(getComputedStyle(box).overflowY)) box = box.parentElement;
  const top = topOf(element);
  // What stands above the list, such as a form, must not be pushed out of view. Nor is a page's layout a list.
  const leads =
    box === root
      ? top < PAGE_TOP && (kind !== "div" || list.childElementCount > MOST_SECTIONS)
      : top - topOf(box) < box.clientHeight / 3;
  const isKept =
    leads && box.scrollHeight > box.clientHeight && getComputedStyle(box).overflowAnchor !== "none";
  owe(list, () => {
    if (isKept && element.isConnected) box.scrollBy({ top: topOf(element) - top, behavior: "instant" });
  });
}
