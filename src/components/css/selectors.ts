// Reads selectors, and writes nested ones out flat with the meaning that native nesting gives them.

/** Each character, escape or string of a selector, with the number of brackets that it is in or part of. */
function* tokensOf(selector: string): Generator<[token: string, depth: number]> {
  let depth = 0;
  for (const [token] of selector.matchAll(/"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\\.|./gs)) {
    if (token === "(" || token === "[") depth++;
    yield [token, depth];
    if (token === ")" || token === "]") depth--;
  }
}

/** Splits a list at the commas that are outside brackets and quotes. */
export function alternatives(selector: string): string[] {
  const parts = [""];
  for (const [token, depth] of tokensOf(selector)) {
    if (token === "," && depth === 0) parts.push("");
    else parts[parts.length - 1] += token;
  }
  return parts;
}

/** A selector without what stands in its brackets. */
function outline(selector: string): string {
  let outside = "";
  for (const [token, depth] of tokensOf(selector)) if (depth === 0) outside += token;
  return outside;
}

/** The classes of the element that a selector's first alternative picks. */
export function subjectClasses(selector: string): string[] {
  const compounds = outline(alternatives(selector)[0] as string)
    .trim()
    .split(/[\s>+~]+/);
  const found = (compounds.at(-1) ?? "").matchAll(/\.((?:[\w\u00a0-\uffff-]|\\.)+)/g);
  return Array.from(found, ([, name = ""]) => name.replace(/\\(.)/g, "$1"));
}

const PSEUDO_ELEMENT = /::|:(before|after|first-line|first-letter)\b/i;

/** What stands for `&` after the character `before`, if any. Plain text will do wherever it means what `:is` does. */
function inPlace(outer: string, before: string): string {
  const outside = outline(outer).replace(/\\./gs, "_");
  // `:is` cannot hold a pseudo-element.
  if (before === "" || PSEUDO_ELEMENT.test(outside)) return outer;
  const joinsCleanly = /^[.#:[]/.test(outer) || /[\s>+~(,]$/.test(before);
  return joinsCleanly && !/[\s>+~,]/.test(outside) ? outer : `:is(${outer})`;
}

function substitute(part: string, outer: string): string {
  let text = "";
  // Looking at all the text so far for each `&` would take quadratic time.
  let last = "";
  for (const [token] of tokensOf(part)) {
    const piece = token === "&" ? inPlace(outer, last) : token;
    text += piece;
    last = piece.at(-1) ?? last;
  }
  return text;
}

/** A nested selector with the `&` that it implies. */
function explicit(part: string): string {
  if (!/^\s*[>+~]/.test(part) && [...tokensOf(part)].some(([token]) => token === "&")) return part.trim();
  return /^[:[]/.test(part) ? `&${part}` : `& ${part.trimStart()}`;
}

/** The flat form of a selector that is nested in another. */
export function nest(parent: string, child: string): string {
  const outers = alternatives(parent).map((outer) => outer.trim());
  const parts = alternatives(child).map((part, index) => explicit(index ? part.trimStart() : part));
  // With one `&` outside brackets, each alternative can take its place in turn, and keeps its own specificity.
  const spreads = (part: string): boolean => {
    const depths = [...tokensOf(part)].flatMap(([token, depth]) => (token === "&" ? depth : []));
    return outers.length === 1 || `${depths}` === "0" || PSEUDO_ELEMENT.test(parent);
  };
  const spread = outers.flatMap((outer) => parts.filter(spreads).map((part) => substitute(part, outer)));
  const whole = parts.filter((part) => !spreads(part)).map((part) => substitute(part, `:is(${outers})`));
  return [...spread, ...whole].join(",");
}
