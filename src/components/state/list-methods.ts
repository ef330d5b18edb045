// The methods of a tracked array. They work on its target, which is many times faster than through the proxy.

/** What the methods need of an array's cell. */
interface List {
  readonly items: unknown[];
  read(key: undefined): void;
  splice(start: number, count: number, given: readonly unknown[], areOwn?: boolean): readonly unknown[];
}

type ListOf = (value: unknown) => List | undefined;
type Method = (this: unknown[], ...given: unknown[]) => unknown;
type Visit = (item: unknown, at: number, all: unknown[]) => unknown;

/** What each method that changes an array does, given its cell. */
const CHANGES: Record<string, (list: List, given: unknown[]) => unknown> = {
  push: (list, given) => list.splice(list.items.length, 0, given) && list.items.length,
  unshift: (list, given) => list.splice(0, 0, given) && list.items.length,
  pop: (list) => list.splice(Math.max(0, list.items.length - 1), 1, [])[0],
  shift: (list) => list.splice(0, 1, [])[0],
  splice(list, given) {
    const { length } = list.items;
    const from = Math.trunc(Number(given[0])) || 0;
    const count = given.length === 1 ? length : Math.max(0, Math.trunc(Number(given[1])) || 0);
    return [
      ...list.splice(from < 0 ? Math.max(0, length + from) : Math.min(from, length), count, given.slice(2)),
    ];
  },
};

/** The methods by their names. `listOf` gives the cell of a tracked array. */
export function listMethods(listOf: ListOf): Map<string | symbol, Method> {
  return new Map(
    Reflect.ownKeys(Array.prototype).flatMap((name) => {
      const native = Reflect.get(Array.prototype, name) as Method;
      return typeof native === "function" && name !== "constructor"
        ? [[name, methodOf(name, native, listOf)]]
        : [];
    }),
  );
}

function methodOf(name: string | symbol, native: Method, listOf: ListOf): Method {
  const change = Object.hasOwn(CHANGES, name) ? CHANGES[name as string] : undefined;
  const rearranges = name === "sort" || name === "reverse" || name === "copyWithin" || name === "fill";
  const visits = /^(every|some|filter|find|forEach|map|flatMap)/.test(String(name));
  const reduces = name === "reduce" || name === "reduceRight";
  return function (...given) {
    const list = listOf(this);
    if (list === undefined) return native.apply(this, given);
    if (change) return change(list, given);
    if (rearranges) {
      list.splice(
        0,
        list.items.length,
        native.apply(list.items.slice(), given) as unknown[],
        name !== "fill",
      );
      return this;
    }
    list.read(undefined);
    // A callback is handed the array itself, which must be the tracked one.
    const [callback, self] = given;
    if (typeof callback === "function") {
      if (name === "map") return mapped(list.items, callback as Visit, self, this);
      if (visits) given[0] = (item: unknown, at: number) => callback.call(self, item, at, this);
      else if (reduces) given[0] = (all: unknown, item: unknown, at: number) => callback(all, item, at, this);
    }
    return native.apply(list.items, given);
  };
}

/** Nearly every list is rendered by `map`. The native one, with a function between, costs a row 8 ns more. */
function mapped(items: unknown[], visit: Visit, self: unknown, tracked: unknown[]): unknown[] {
  const results = new Array<unknown>(items.length);
  for (let at = 0; at < results.length && at < items.length; at++)
    results[at] = visit.call(self, items[at], at, tracked);
  return results;
}
