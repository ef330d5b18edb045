// The operation has the texts and the order of its rules apart, since an older process may get it in a broadcast.
import type { Rule } from "../css/rule-order.ts";

export type CssOperation = readonly ["css", texts: readonly string[], orders?: readonly number[]];

export function cssOperation(rules: readonly Rule[]): CssOperation {
  return ["css", rules.map(({ text }) => text), rules.map(({ order }) => order)];
}

export function rulesIn([, texts, orders]: CssOperation): Rule[] {
  return texts.map((text, index) => ({ text, order: orders?.[index] ?? Number.MAX_SAFE_INTEGER }));
}
