import { button, div, keyframes } from "toolips/components";
import { expect, test } from "vitest";
import { recordClient } from "../../src/components/modifier/client-modifier.ts";
import { codeOf } from "./support.ts";

const cycle = { self: {} };
cycle.self = cycle;

test.each([
  ["an attribute and its value apart", (m) => m.set("a", "title", "x"), "BAD_ARGUMENT", "as an object"],
  ["declarations as text", (m) => m.style("a", "color: red"), "BAD_CSS", "are an object"],
  ["no declarations", (m) => m.setStyle("a", null), "BAD_CSS", "are an object"],
  ["a bigint as a detail", (m) => m.emit("app:sum", 1n), "BAD_ARGUMENT", "as JSON"],
  ["a cycle to log", (m) => m.log(cycle), "BAD_ARGUMENT", "as JSON"],
  ["a distance in words", (m) => m.scrollTo(0, "top"), "BAD_ARGUMENT", "in pixels"],
  ["no keys", (m) => m.bind(undefined, () => {}), "BAD_KEYS", "not a key binding"],
  ["an animation with no frames", (m) => m.style("a", keyframes("fade")), "BAD_CSS", "are an object"],
])("%s is refused with advice", (_, calls, code, advice) => {
  expect(codeOf(() => recordClient(calls))).toBe(code);
  expect(() => recordClient(calls)).toThrow(advice);
});

test("log shows an error by its message, and other objects as JSON", () => {
  const { operations } = recordClient((m) => m.log(new RangeError("far"), { a: [1] }, null, undefined, 2n));
  expect(operations).toEqual([["log", "RangeError: far", '{"a":[1]}', "null", "undefined", "2"]]);
});

test.each(["on", "onClient"])("%s names a misspelt option", (method) => {
  expect(() => button()[method]("click", () => {}, { debounse: 1 })).toThrow("Did you mean debounce?");
});

test("an animation keeps a count of 0 and leaves out a delay of 0", () => {
  const still = keyframes("still", {}, { iterations: 0, delay: 0 });
  expect(div().style(still).get("style")).toBe("animation:still 1s 0");
});
