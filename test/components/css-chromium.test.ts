// A browser judges what rules mean.
import fc from "fast-check";
import { body, div, p, style } from "toolips";
import { expect, test } from "vitest";
import { useBrowser } from "../support/browser.ts";
import { serveLive, untilLive } from "../support/live.ts";

const open = useBrowser();

const simple = fc.constantFrom(".a", ".b", "p", "div", "div.a", "[title]", ":first-child", ":not(.b)", "*");
const combinator = fc.constantFrom(" ", " > ", " + ", "~");
const joined = (...parts) => fc.tuple(...parts).map((all) => all.join(""));
const complex = fc.oneof(simple, joined(simple, combinator, simple));
const listOf = (one) => fc.array(one, { minLength: 1, maxLength: 2 }).map((all) => all.join(", "));
const nested = fc.oneof(
  complex,
  joined(combinator, complex),
  joined(fc.constant("&"), combinator, complex),
  joined(complex, combinator, fc.constant("&")),
  fc.constantFrom("&", "&.b", "&&", ".a&", "p&", "& + &", "& &", "+ &", "> .a &", ":not(&)", "p:has(&)"),
  fc.constantFrom(":is(&, .b) > p", "&:not(& &)", "div:has(> &)", '&[title="&"]', ".b :where(&)"),
);
const condition = fc.constantFrom("@media screen", "@media print", "@supports (top: 0)");
const { rules } = fc.letrec((tie) => ({
  rules: fc.array(
    fc.oneof(
      { maxDepth: 3, withCrossShrink: true },
      fc.constant(null),
      fc.tuple(fc.oneof(listOf(nested), listOf(nested), condition), tie("rules")),
    ),
    { minLength: 1, maxLength: 3 },
  ),
}));

/** The same rules as an object and as native CSS. Each declaration has a property of its own, or with `one`, a value. */
function spell(entries, count, one) {
  const object = {};
  for (const entry of entries) {
    if (entry === null) object[one ? "--v" : `--v${count.next}`] ??= count.next++;
    else object[entry[0]] ??= spell(entry[1], count, one);
  }
  return object;
}

/** By the manual's table, a key that begins with `:` or `[` is about the element itself. */
const native = (object) =>
  Object.entries(object)
    .map(([key, value]) =>
      typeof value === "number"
        ? `${key}:${value};`
        : `${key.replace(/(^|, +)(?=[:[](?![^,]*&))/g, "$1&")}{${native(value)}}`,
    )
    .join("");

/** The cases in which some element gets other values from the flat CSS than from the native. */
async function disagreements(cases) {
  const tab = await open();
  const tree = (depth) =>
    ['div class="a"', 'p class="b"', 'div title="&"', 'div class="a b"']
      .map(
        (start) =>
          `<${start}>${depth > 1 && start[0] === "d" ? tree(depth - 1) : ""}</${start.split(" ")[0]}>`,
      )
      .join("");
  await tab.setContent(`<!doctype html><style></style>${tree(3)}`);
  const sheets = cases.map(([selector, object]) => [
    style(selector, object).css,
    `${selector}{${native(object)}}`,
  ]);
  return tab.evaluate((sheets) => {
    const names = [...new Set(sheets.join().match(/--v\d*/g))];
    for (const name of names) CSS.registerProperty({ name, inherits: false });
    const valuesUnder = (css) => {
      document.querySelector("style").textContent = css;
      const used = names.filter((name) => css.includes(`${name}:`) || name === "--v");
      return [...document.body.querySelectorAll("*")]
        .map((element) => getComputedStyle(element))
        .map((values) =>
          used
            .map((name) => values.getPropertyValue(name))
            .join(" ")
            .trim(),
        )
        .join();
    };
    const results = sheets.map((pair) => pair.map(valuesUnder));
    return {
      matched: results.filter(([, values]) => /\d/.test(values)).length,
      wrong: sheets.filter((_, index) => results[index][0] !== results[index][1]).slice(0, 3),
    };
  }, sheets);
}

test("nested rules pick the elements that native nesting does", async () => {
  const cases = fc.sample(fc.tuple(listOf(complex), rules), {
    seed: 7,
    numRuns: Number(process.env.RUNS ?? 400),
  });
  const { matched, wrong } = await disagreements(
    cases.map(([selector, entries]) => [selector, spell(entries, { next: 1 }, false)]),
  );
  expect(wrong).toEqual([]);
  expect(matched).toBeGreaterThan(cases.length / 2);
});

test("with no list of selectors, the same declaration wins as in native nesting", async () => {
  const cases = fc
    .sample(fc.tuple(complex, rules), { seed: 8, numRuns: Number(process.env.RUNS ?? 400) * 4 })
    .filter((one) => !JSON.stringify(one).includes(", "));
  const { matched, wrong } = await disagreements(
    cases.map(([selector, entries]) => [selector, spell(entries, { next: 1 }, true)]),
  );
  expect(wrong).toEqual([]);
  expect(matched).toBeGreaterThan(100);
});

test("the rule that was made later wins, in whatever order patches bring them", async () => {
  const looks = [1, 2, 3, 4].map((n) => style(`.r${n}`, { zIndex: n }));
  const inPrint = style("@media print", { ".r4": { zIndex: 4 } });
  const { url, page, session } = await serveLive(() =>
    body(
      p().style(looks[2]).style(inPrint),
      div("box", { class: "r1 r2 r3" }).on("click", () => {}),
    ),
  );
  const tab = await open();
  await tab.goto(url);
  await untilLive(tab);
  let turns = 0;
  const winnerAfter = async (change) => {
    change();
    page().update((cm) => cm.setText("box", ++turns));
    await expect.poll(() => tab.textContent("#box")).toBe(`${turns}`);
    return tab.evaluate(() => getComputedStyle(document.getElementById("box")).zIndex);
  };
  const inUpdate = (change) => winnerAfter(() => page().update(change));
  expect(await inUpdate((cm) => cm.style("box", looks[0]))).toBe("3");
  page().join(session.room("all"));
  expect(await winnerAfter(() => session.room("all").broadcast((m) => m.style("box", looks[1])))).toBe("3");
  // Its text is also part of a rule that the page has.
  expect(await inUpdate((cm) => cm.style("box", looks[3]))).toBe("4");
  const again = [4, 1].map((n) => style(`.r${n}`, { zIndex: n }));
  expect(await inUpdate((cm) => cm.append("box", p().style(again[1]).style(again[0])))).toBe("1");
  const sheets = await tab.locator("style").count();
  await inUpdate((cm) => cm.append("box", p().style(again[1]).style(again[0])));
  expect(await tab.locator("style").count()).toBe(sheets);
});
