// Tracked state beside plain objects, and random changes that are made to both.
import { expect } from "vitest";
import type { Random } from "../fuzz/random.ts";

const KEYS = ["a", "b", "c", "d", "__proto__", "constructor", "length", "0", "7", "", 'é"\n'];
const SIMPLE = [0, 1, -2.5, "", "x", "😀\n\ud800", true, false, null];

const isObject = (value) => typeof value === "object" && value !== null;
const own = (object, key) => (Object.hasOwn(object, key) ? object[key] : undefined);
const put = (object, key, value) =>
  Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
const brief = (value) => (isObject(value) ? "object" : `${JSON.stringify(value)}`);

/** A text that is the same for two values if their contents, the order of their keys and their aliases are. */
export function shapeOf(value, seen = new Map()) {
  if (!isObject(value)) return brief(value);
  if (seen.has(value)) return `#${seen.get(value)}`;
  seen.set(value, seen.size);
  const inner = Object.entries(value).map(([key, item]) => `${brief(key)}:${shapeOf(item, seen)}`);
  return Array.isArray(value) ? `[${value.length} ${inner}]` : `{${inner}}`;
}

const holds = (value, inner, seen = new Set()) =>
  value === inner ||
  (isObject(value) &&
    seen.size < seen.add(value).size &&
    Object.values(value).some((one) => holds(one, inner, seen)));

/** Each takes an array, two numbers and two values. */
const LIST_CHANGES = [
  (list, _, __, x, y) => list.push(x, y),
  (list) => list.push(),
  (list) => list.pop(),
  (list) => list.shift(),
  (list, _, __, x, y) => list.unshift(x, y),
  (list, i, j, x) => list.splice(i, j, x),
  (list, i, j) => list.splice(i, j),
  (list, i) => list.splice(i + 2),
  (list) => list.splice(),
  (list, i, _, x, y) => list.splice(`${i}`, Number.NaN, x, y),
  (list, i) => list.splice(i + 0.5, Number.POSITIVE_INFINITY),
  (list) => list.reverse(),
  (list) => list.sort((one, other) => brief(one).localeCompare(brief(other))),
  (list, i, j) => list.fill("filled", i, j),
  (list, i, j) => list.copyWithin(i, j),
  (list, i, _, x) => Reflect.set(list, Math.abs(i), x),
  (list, i) => Reflect.set(list, "length", Math.abs(i)),
  (list, i) => delete list[Math.abs(i)],
  (list, _, __, x, y) => Array.prototype.unshift.call(list, x, y),
  (list, i, j, x) => Array.prototype.splice.call(list, i, j, x),
  (list) => Array.prototype.reverse.call(list),
  (list) => Array.prototype.shift.call(list),
  (list) => list.forEach((item, at, all) => void (item === null && Reflect.set(all, at, at))),
  (list) => list.forEach((...given) => void (given[0] === 0 && Reflect.set(given[2], given[1], "zero"))),
];

const OBJECT_CHANGES = [
  (object, key, x, isPlain) => void (isPlain ? put(object, key, x) : Reflect.set(object, key, x)),
  (object, key, x) => put(object, key, x),
  (object, key) => delete object[key],
  (object, key) => put(object, key, undefined),
  (object, key, x) => Object.assign(object, { a: key, d: x }),
  (object, key, x) => delete object[key] && put(object, key, x),
  (object, key) => Array.isArray(own(object, key)) && put(object, key, object[key].filter(isObject)),
];

const tests = ["every", "some", "filter", "find", "findIndex", "findLast", "findLastIndex"];
const LIST_READS = [
  ...tests.map((name) => (list) => list[name](isObject)),
  ...["includes", "indexOf", "lastIndexOf"].map((name) => (list) => list[name](null)),
  ...["keys", "values", "entries", Symbol.iterator].map((name) => (list) => [...list[name]()]),
  ...["reduce", "reduceRight"].map((name) => (list) => list[name]((all, one) => all + brief(one), "")),
  ...["map", "flatMap"].map((name) => (list) => list[name](brief)),
  ...["at", "slice", "toSpliced", "concat"].map((name) => (list) => list[name](-2)),
  (list) => list.toReversed(),
  (list) => list.toSorted((one, other) => brief(one).localeCompare(brief(other))),
  (list) => list.length > 0 && list.with(0, 1),
  (list) => list.flat(),
  (list) => [0].concat(list),
  (list) => list.some(isObject) || [list.join("-"), list.toString(), list.toLocaleString()],
  (list) => list.length,
  (list) => list[1],
  (list) => 2 in list,
  Object.keys,
];

const OBJECT_READS = [
  Object.keys,
  Object.values,
  (object) => object.a,
  (object) => "b" in object,
  (object) => Object.hasOwn(object, "c"),
  (object) => own(object, "__proto__"),
];

/** What a read gives, as a text that does not look inside objects. */
export function outcome(read, value) {
  const result = read(value);
  const isMade = Array.isArray(result) && !Object.values(value).includes(result);
  return isMade ? result.map(brief).join() : brief(result);
}

export class Twins {
  readonly plain = {};
  /** The tracked twin of each plain object that has been in the state. */
  readonly tracked = new Map<object, object>();

  constructor(
    state: object,
    readonly random: Random,
  ) {
    this.tracked.set(this.plain, state);
  }

  /** Checks that each pair is alike, and learns the new ones. */
  compare() {
    for (const [plain, tracked] of this.tracked) {
      for (const [key, inner] of Object.entries(plain))
        if (isObject(inner) && !this.tracked.has(inner)) this.tracked.set(inner, own(tracked, key));
    }
    const [plain, tracked] = [[...this.tracked.keys()], [...this.tracked.values()]];
    expect(shapeOf(tracked)).toBe(shapeOf(plain));
  }

  /** Mostly one that is in the state now. */
  pick(among = [...this.tracked.keys()]) {
    const inside = among.filter((one) => holds(this.plain, one));
    return this.random.pick(this.random.below(5) === 0 ? among : inside);
  }

  read() {
    const plain = this.pick();
    return { plain, read: this.random.pick(Array.isArray(plain) ? LIST_READS : OBJECT_READS) };
  }

  change() {
    const { random } = this;
    const plain = this.pick();
    const tracked = this.tracked.get(plain);
    const [x, y] = [this.#value(plain), this.#value(plain)];
    const [i, j, key] = [random.below(9) - 3, random.below(7) - 2, random.pick(KEYS)];
    let results: unknown[];
    if (Array.isArray(plain)) {
      const change = random.pick(LIST_CHANGES);
      results = [change(plain, i, j, x[0], y[0]), change(tracked, i, j, x[1], y[1])];
      for (const at of plain.keys()) plain[at] ??= null;
    } else {
      const change = random.pick(OBJECT_CHANGES);
      results = [change(plain, key, x[0], true), change(tracked, key, x[1], false)];
    }
    expect(shapeOf([tracked, results[1]])).toBe(shapeOf([plain, results[0]]));
    this.compare();
  }

  /** Notes how things stand. The result makes others' changes, and undoes all but those in the plain objects. */
  savepoint() {
    const { random } = this;
    const before = new Map([...this.tracked.keys()].map((plain) => [plain, Object.entries(plain)]));
    const foreign = [];
    const changeAsAnother = () => {
      const plain = this.pick([...before.keys()]);
      const [key, text] = [random.pick(KEYS), `another's ${random.below(1000)}`];
      const once = (item, all) => all.filter((one) => one === item).length === 1;
      const items = before.get(plain).map(([, item]) => item);
      const item = items.find((one) => isObject(one) && once(one, items) && once(one, Object.values(plain)));
      const same = isObject(own(plain, key)) ? text : own(plain, key);
      const remove = (list, one) => list.includes(one) && list.splice(list.indexOf(one), 1);
      const change = Array.isArray(plain)
        ? random.pick([(list) => list.push(text), (list, twin) => item && remove(list, twin(item))])
        : random.pick([(one) => put(one, key, text), (one) => put(one, key, same), (one) => delete one[key]]);
      change(this.tracked.get(plain), (one) => this.tracked.get(one));
      foreign.push(() => change(plain, (one) => one));
      foreign.at(-1)();
    };
    const undo = () => {
      for (const plain of this.tracked.keys()) if (!before.has(plain)) this.tracked.delete(plain);
      for (const [plain, entries] of before) refill(plain, entries);
      for (const change of foreign) change();
      if (foreign.length === 0) return;
      // Where both have changed an object's keys, no order is the right one.
      for (const [plain, tracked] of this.tracked) {
        const order = Object.keys(tracked);
        refill(
          plain,
          Object.entries(plain).sort(([one], [other]) => order.indexOf(one) - order.indexOf(other)),
        );
      }
    };
    return { changeAsAnother, undo };
  }

  /** A value for each side: a new one, or an alias that makes no cycle in `holder`. */
  #value(holder) {
    const { random } = this;
    const alias = random.below(4) === 0 && this.pick();
    if (!alias || holds(alias, holder)) {
      const json = JSON.stringify(this.#json(2));
      return [JSON.parse(json), JSON.parse(json)];
    }
    const wrap = random.pick([(one) => one, (one) => one, (one) => [one, one], (one) => ({ a: one })]);
    return [wrap(alias), wrap(this.tracked.get(alias))];
  }

  #json(depth) {
    const { random } = this;
    const kind = depth === 0 ? 0 : random.below(4);
    if (kind < 2) return random.pick(SIMPLE);
    const items = Array.from({ length: random.below(5) }, () => this.#json(depth - 1));
    return kind === 2 ? items : Object.fromEntries(items.map((item) => [random.pick(KEYS), item]));
  }
}

function refill(plain, entries) {
  if (Array.isArray(plain)) plain.length = 0;
  for (const key of Object.keys(plain)) delete plain[key];
  for (const [key, value] of entries) put(plain, key, value);
}
