// What a real browser makes of the HTML and CSS that the other tests check with parse5 or as text.
import fc from "fast-check";
import { div, keyframes, p, render, style } from "toolips/components";
import { expect, test } from "vitest";
import { useBrowser } from "../support/browser.ts";
import { onDisk } from "./on-disk.ts";
import { awkward } from "./support.ts";
import { rendered, trees, withoutImplied } from "./trees.ts";

const open = useBrowser();

test("Chromium parses random trees back to themselves", async () => {
  const all = fc
    .sample(trees, { seed: 5, numRuns: Number(process.env.RUNS ?? 4000) })
    .flatMap((tree) => rendered(tree) ?? []);
  const tab = await open();
  const shapes = await tab.evaluate(
    (pages) => {
      const shape = (node) =>
        node.nodeType === 3
          ? node.data
          : [
              node.localName,
              { class: node.getAttribute("class") },
              ...[...(node.content?.childNodes ?? node.childNodes)].map(shape),
            ];
      const read = (html) =>
        new DOMParser().parseFromString(`<!doctype html><body>${html}`, "text/html").body;
      return JSON.stringify(pages.map((html) => [...read(html).childNodes].map(shape)));
    },
    all.map(({ html }) => html),
  );
  for (const [index, shape] of JSON.parse(shapes).entries()) {
    expect(withoutImplied(shape), all[index].html).toEqual(all[index].shape);
  }
});

test("no CSS value adds a declaration or swallows the next, in a rule, inline or after a merge", async () => {
  const known = [
    'url(\u00a0"a);color:red;")',
    "url(a;color:red;b:<)",
    "url(a;b<)",
    "a\\",
    '"\\\n";color:red',
  ];
  const values = [...known, ...fc.sample(awkward, { seed: 3, numRuns: 3000 })];
  const html = render(
    values.map((content, index) => [
      style(`.c${index}`, { content, top: "1px" }),
      p().style({ content, top: "1px" }),
      p().style({ content }).style({ top: "1px" }),
      p().style({ content }).style({ top: "1px", content: null }),
    ]),
  );
  const tab = await open();
  const blocks = await tab.evaluate((text) => {
    const holder = document.body.appendChild(document.createElement("div"));
    holder.hidden = true;
    holder.innerHTML = text;
    return [...holder.children].map((one) => {
      const owners = one.sheet ? [...one.sheet.cssRules] : [one];
      return owners.flatMap((owner) => [...owner.style].filter((name) => name !== "content")).join();
    });
  }, html);
  expect(blocks).toHaveLength(values.length * 4);
  expect(
    values.filter((_, index) => blocks.slice(index * 4, index * 4 + 4).some((names) => names !== "top")),
  ).toEqual([]);
});

test("carried rules, pseudo-classes, media queries and animations take effect", async () => {
  const post = style("div.post", {
    color: "rgb(255, 0, 0)",
    ":hover": { color: "rgb(0, 0, 255)" },
    "@media (width < 40em)": { paddingTop: "3px" },
  });
  const fade = keyframes("fade", { to: { opacity: 0.5 } }, { duration: 1, fill: "forwards" });
  const tab = await open(onDisk(div("a", { text: "a" }).style(post).style(fade)));
  const look = (name) => () => tab.$eval("#a", (one, property) => getComputedStyle(one)[property], name);
  expect([await look("color")(), await look("paddingTop")()]).toEqual(["rgb(255, 0, 0)", "0px"]);
  await expect.poll(look("opacity")).toBe("0.5");
  await tab.setViewportSize({ width: 400, height: 400 });
  await tab.hover("#a");
  expect([await look("color")(), await look("paddingTop")()]).toEqual(["rgb(0, 0, 255)", "3px"]);
});
