// A server of revision 1 closes the socket for good at a field that it does not know. This cannot load on demand,
// since that server does not have this client's modules.
import type { EventAddress, EventMessage } from "../../session/protocol.ts";

const DATA = /^(type|target|value|checked|key|hash|x|y|detail|form|files|upload)$/;
const STATE = /^(values?|checked|caret|text|attributes|gone|tooLarge)$/;

const only = (known: RegExp, fields: object): object =>
  Object.fromEntries(Object.entries(fields).filter(([name]) => known.test(name)));

/** An event with only what revision 1 has. `address` is given if that revision spells it differently. */
export function forRevision1(text: string, address: EventAddress | undefined): string {
  const [kind, number, seen, slot, own, data, report]: EventMessage = JSON.parse(text);
  const states = report.map(([name, state]) => [name, only(STATE, state)]);
  return JSON.stringify([kind, number, seen, slot, address ?? own, only(DATA, data), states]);
}
