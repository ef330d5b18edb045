// A client of revision 1 reports an operation that it does not know, and goes on. Where it has one that comes
// near, it is sent that instead.
import type { PatchOperation } from "../protocol.ts";

/** Operations, as JSON, for a client of revision 1. A modal opens there as a plain dialog. */
export function forRevision1(json: string): string {
  if (!/\["(showModal|close)",/.test(json)) return json;
  const operations = (JSON.parse(json) as PatchOperation[]).map((operation): PatchOperation => {
    if (operation[0] === "showModal") return ["set", operation[1], { open: "" }];
    return operation[0] === "close" ? ["set", operation[1], { open: null }] : operation;
  });
  return JSON.stringify(operations);
}
