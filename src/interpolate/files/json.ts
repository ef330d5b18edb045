import { jsonOf, scriptFiller, scriptPlaces, stringContent } from "../../components/template/holes/script.ts";
import type { Filler } from "../../components/template/pieces.ts";
import { blockFiller, checkBranches, hasBlocks } from "../blocks/fillers.ts";
import type { Marked } from "../marked.ts";

/** Fills JSON whose blocks are paired. No branch changes what is in a string, so long lists need no typing out. */
export function jsonFiller(marked: Marked): Filler {
  const pieces = marked.pieces(marked.text, false);
  if (!hasBlocks(pieces)) return scriptFiller(pieces, "json");
  checkBranches(pieces, (flat) => scriptFiller(flat, "json"));
  const places = scriptPlaces(pieces, (position) => pieces.slots[position]?.block !== undefined);
  const inStrings = new Set(pieces.slots.filter((_, position) => places[position]?.place === "string"));
  return blockFiller(pieces, (slot) => (inStrings.has(slot) ? stringContent : jsonOf));
}
