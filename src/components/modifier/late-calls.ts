// A modifier that is used after its callback is used from a timer or a loose promise, where a throw would end the process.

/** The key of a modifier's method that gives whether its callback has ended, and if so, reports this call. */
export const IS_LATE: unique symbol = Symbol("isLate");

type Method = (this: { [IS_LATE](): boolean }, ...given: unknown[]) => unknown;

/**
 * Has each method of a class, inherited ones too, do nothing when it is called late. It then gives the modifier, so
 * that a chain goes on. The methods in `reads` see to that themselves.
 */
export function ignoreLateCalls(kind: { prototype: object }, reads: readonly string[] = []): void {
  const seen = new Set(["constructor", "record", "place", ...reads]);
  for (let from = kind.prototype; from !== Object.prototype; from = Object.getPrototypeOf(from)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(from))) {
      if (typeof value !== "function" || seen.size === seen.add(name).size) continue;
      const method: Method = function (...given) {
        return this[IS_LATE]() ? this : (value as Method).apply(this, given);
      };
      Object.defineProperty(kind.prototype, name, { value: method, writable: true, configurable: true });
    }
  }
}
