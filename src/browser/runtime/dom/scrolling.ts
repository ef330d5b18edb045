// A move resets the scrolling in what moves, so the positions are read first. That lays the page out, which for each of
// many moves would be quadratic: 2,000 took eight times as long. So one reading of all elements serves a long run.
import { owe } from "../aftermath.ts";

type Position = readonly [element: Element, left: number, top: number];

/** How many moves of one run of changes read their own elements alone. */
const FEW = 16;
const known = new Map<Element, Position>();
let moves = 0;

const positionOf = (element: Element): Position => [element, element.scrollLeft, element.scrollTop];

/** Notes what is scrolled among the elements of one move. The result scrolls it back. */
export function rememberScrolling(elements: readonly Element[], focused: Element | null): () => void {
  owe(known, () => {
    known.clear();
    moves = 0;
  });
  if (elements[0] && moves++ === FEW)
    for (const one of document.querySelectorAll("*")) known.set(one, positionOf(one));
  const mayScroll = (one: Element): boolean =>
    one === focused ||
    /auto|scroll|hidden|textarea|select/.test(one.localName + getComputedStyle(one).overflow);
  const scrolled = elements
    .filter((one) => known.has(one) || mayScroll(one))
    .map((one) => known.get(one) ?? positionOf(one))
    .filter(([, left, top]) => left || top);
  return () => {
    for (const [element, left, top] of scrolled) {
      // The reading of all may have come in the middle of this move.
      known.delete(element);
      element.scrollTo({ left, top, behavior: "instant" });
    }
  };
}
