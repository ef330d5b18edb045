import { html, markdown, render, route, style } from "toolips";
import { expect, test } from "vitest";
import { TARGETS } from "./targets.ts";

test("the mirror reads a textarea in SVG that begins with a line feed", () => {
  expect(() => TARGETS.mirror.run("<svg><textarea>\n")).not.toThrow();
});

test("a template with more siblings than the stack holds is refused by name", () => {
  const strings = ["<br>".repeat(200_000)];
  expect(() => html(Object.assign(strings, { raw: strings }))).toThrow(/too many children/);
});

test("brackets that nest past the parser's depth stay text, and a link after them is a link", () => {
  const deep = `${"[".repeat(100)}a${"]".repeat(100)}`;
  expect(render(markdown(`${deep}\n\n[b [c]](/d)`))).toContain(`<p>${deep}</p>\n<p><a href="/d">b [c]</a>`);
});

test("a route pattern that is very long, or has very many optional parts, is refused", () => {
  const optional = (count: number) => Array.from({ length: count }, (_, at) => `/:p${at}(\\d+)?`).join("");
  expect(() => route("/a".repeat(8000), "")).toThrow(/more than 1000 characters/);
  expect(() => route(optional(9), "")).toThrow(/more than 8 optional/);
  expect(route(optional(8), "").path).toBe(optional(8));
});

test("a nested selector with very many ampersands is written out", () => {
  expect(render(style(".a", { ["&".repeat(100_000)]: { top: 0 } }))).toContain(`${".a".repeat(100_000)}{`);
});
