// Runs in the page. Each function is sent as its source, so it can use nothing from around it.

/** The elements of a CSS selector, which may end in `:text("part")` or `:text-is("whole")`. */
export function findAll(selector: string): Element[] {
  const [, css = selector, exact, , text] = /^(.*):text(-is)?\((["'])(.*)\3\)$/s.exec(selector) ?? [];
  const all = [...document.querySelectorAll(css || "body *")];
  if (text === undefined) return all;
  const found = all.filter(({ textContent }) =>
    exact ? textContent.trim() === text : textContent.includes(text),
  );
  return found.filter((outer) => !found.some((inner) => inner !== outer && outer.contains(inner)));
}

/** A point where the mouse would hit an element, which is scrolled into view if need be. */
export function pointOn(element: Element) {
  const point = () => {
    const { left, top, width, height } = element.getClientRects()[0] ?? {};
    const [x, y] = [Math.floor(left + width / 2), Math.floor(top + height / 2)];
    return width !== undefined && element.contains(document.elementFromPoint(x, y)) && { x, y };
  };
  if (element.matches(":disabled")) throw new Error("It is disabled.");
  if (!point()) element.scrollIntoView({ block: "center", inline: "center", behavior: "instant" });
  if (!point()) throw new Error("It is hidden or covered.");
  return point();
}

/** Replaces a field's content in one edit, as a paste does. */
export function fill(field, text: string) {
  field.focus();
  if (/^(date|time|month|week|color|range)/.test(field.type)) {
    field.value = text;
    for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
    return;
  }
  if (field.select) field.select();
  else getSelection().selectAllChildren(field);
  document.execCommand(text ? "insertText" : "delete", false, text);
}

export function choose(select: HTMLSelectElement, values: string[]) {
  const options = [...select.options];
  const missing = values.find((value) => !options.some((option) => option.value === value));
  if (missing !== undefined) throw new Error(`It has no option "${missing}".`);
  for (const option of options) option.selected = values.includes(option.value);
  for (const type of ["input", "change"]) select.dispatchEvent(new Event(type, { bubbles: true }));
}

/** Marks the page until its entry in the history is another, or it is shown anew. */
export function markLeaving() {
  window.isLeaving = true;
  addEventListener("popstate", () => delete window.isLeaving);
  addEventListener("pageshow", ({ persisted }) => persisted && delete window.isLeaving);
}
