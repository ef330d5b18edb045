// The entities that an SVG file declares in its doctype. An HTML parser knows nothing of them, and would show the
// end of such a doctype as text.
import { decodeXML } from "entities/decode";
import { ToolipsError } from "../../base/error.ts";
import { checkSourceLength } from "../../base/limits.ts";
import { Marked } from "../marked.ts";
import { doctypeEnd, doctypeStart } from "./xml-text.ts";

const DECLARATION = /<!--[\s\S]*?(?:-->|$)|<!ENTITY\s+([^\s%"'>]+)\s+(?:"([^"]*)"?|'([^']*)'?)?/g;
const REFERENCE = /<!--[\s\S]*?(?:-->|$)|<!\[CDATA\[[\s\S]*?(?:\]\]>|$)|&([^\s&;<]+);/g;
const DEEPEST = 40;

/** The same text without such a doctype, and with each entity written out. None is read from elsewhere. */
export function withEntities(marked: Marked): Marked {
  const { text, placeholders, label } = marked;
  const from = doctypeStart(text);
  const to = from < 0 ? from : doctypeEnd(text, from);
  const doctype = text.slice(from, to);
  if (!doctype.includes("[")) return marked;
  const declared = new Map<string, string>();
  for (const [, name, double, single] of doctype.matchAll(DECLARATION)) {
    if (name === undefined || declared.has(name) || /^(lt|gt|amp|quot|apos)$/.test(name)) continue;
    const value = (double ?? single ?? "").replace(/&#x?[\da-f]+;/gi, (reference) => decodeXML(reference));
    // Unless it holds tags, it may stand in an attribute's value.
    declared.set(
      name,
      value.includes("<") ? value : value.replaceAll('"', "&quot;").replaceAll("'", "&#39;"),
    );
  }
  const written = new Map<string, string>();
  let length = 0;
  const expand = (part: string, depth: number): string =>
    part.replace(REFERENCE, (whole, name: string) => {
      const value = declared.get(name);
      if (value === undefined) return whole;
      if (depth > DEEPEST) {
        throw new ToolipsError("TOO_DEEP", `${label}: the entity &${name}; holds itself, or nests too deep.`);
      }
      const full = written.get(name) ?? expand(value, depth + 1);
      written.set(name, full);
      length += full.length;
      checkSourceLength(length, `The text of the entities in ${label}`);
      return full;
    });
  return new Marked(text.slice(0, from) + expand(text.slice(to), 0), placeholders, label);
}
