// Whether a view's props have changed.
import { isListener, type Props } from "../../components/view/instance.ts";

/** Whether a view may be skipped. A prop that is `undefined` is as one that is absent, and listeners do not count. */
export function areSameProps(props: Props, old: Props): boolean {
  if (props === old) return true;
  let count = 0;
  for (const name in props) {
    const value = props[name];
    const was = old[name];
    if (!Object.is(value, was) && !(isListener(name, value) && typeof was === "function")) return false;
    if (value !== undefined) count++;
  }
  for (const name in old) if (old[name] !== undefined) count--;
  return count === 0;
}

/** The props are the same, and the old object will do. */
export const IDENTICAL = 0;
/** Only listeners differ. */
export const RENEWED = 1;
/** They may differ, as `areSameProps` will tell. */
export const DOUBTFUL = 2;

/**
 * A first look, for the rows of a list. V8 reads a value quickly only in a loop over its own object, so the old ones are
 * first copied to `scratch`. With two props, that saves a row 10 ns.
 */
export function compareProps(props: Props, old: Props, scratch: unknown[]): number {
  if (props === old) return IDENTICAL;
  let length = 0;
  for (const name in old) {
    scratch[length++] = name;
    scratch[length++] = old[name];
  }
  let verdict = IDENTICAL;
  let at = 0;
  for (const name in props) {
    if (at === length || scratch[at++] !== name) return DOUBTFUL;
    const value = props[name];
    const was = scratch[at++];
    if ((value === was && value !== 0) || Object.is(value, was)) continue;
    if (!isListener(name, value) || typeof was !== "function") return DOUBTFUL;
    verdict = RENEWED;
  }
  return at === length ? verdict : DOUBTFUL;
}
