import fc from "fast-check";
import { expect, test } from "vitest";
import { parseTags, scanTags } from "../../src/extensions/export/page-tags.ts";

const PIECES =
  `<a href="/a?b&amp;c&copy=1">¦</a>¦<IMG SRC='x>y' alt>¦<img src=bare>¦<a href="1" href="2">¦<p>¦<br/>¦<a x="<a href='in'>">
¦<!--¦-->¦<!-->¦--!>¦<!doctype html>¦<?x ¦<![CDATA[¦]]>¦>¦<¦< a¦</¦"¦ ¦\r¦<a title="¦</p class="a">
¦<script>¦</script>¦<script src="s"/>¦<style>¦</style>¦</STYLE ¦url(a)¦<title>¦</title>¦<textarea>¦</textarea>¦<iframe src="f">¦</iframe>
¦<svg>¦</svg>¦<use xlink:href="u"/>¦<foreignObject>¦<math>¦<template>¦</template>¦<select>¦<noscript>¦<table>¦<xmp>`.split(
    "¦",
  );

/** The parser may repeat or move an element, so each part counts once, by its place. */
function partsOf(tags) {
  const attributes = tags.flatMap(({ attrs }) =>
    attrs.filter(({ range }) => range).map(({ name, value, range }) => `${range} ${name}=${value}`),
  );
  const styles = tags.filter(({ css }) => css && css[0] < css[1]).map(({ css }) => `${css} css`);
  return new Set([...attributes, ...styles]);
}

test("where the quick scan reads a page at all, it finds what the parser finds", () => {
  let read = 0;
  const property = fc.property(fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 8 }), (page) => {
    const tags = scanTags(page);
    if (tags === undefined) return;
    read++;
    expect(partsOf(tags)).toEqual(partsOf(parseTags(page)));
  });
  fc.assert(property, { seed: 1, numRuns: 20_000 });
  expect(read).toBeGreaterThan(2000);
});
