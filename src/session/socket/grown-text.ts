// Text that grows at its end, as a streamed answer does, would cost bytes in the square of its length if it were sent
// whole each time. An edit keeps the whole text, which a client of revision 1 needs, and is cut down as it is sent.
import type { Edit, PatchOperation } from "../protocol.ts";

/** A quotation mark in a text has a backslash before it, so no text has this. */
const MARK = ',"grown",';

function cut(edit: Edit): Edit {
  if (edit[0] === "in") return ["in", edit[1], edit[2].map(cut)];
  return edit[0] === "text" && edit[3] === "grown" ? ["text", edit[1], edit[2].slice(edit[4]), 1] : edit;
}

/** Operations, as JSON, in which each text that has grown is only what was added. */
export function withAdditionsOnly(json: string): string {
  if (!json.includes(MARK)) return json;
  const operations = (JSON.parse(json) as PatchOperation[]).map((operation) =>
    operation[0] === "diff" ? ["diff", operation[1], operation[2].map(cut)] : operation,
  );
  return JSON.stringify(operations);
}
