import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { promisify } from "node:util";
import { beforeAll, expect, test } from "vitest";
import { folder } from "../extensions/support.ts";
import { useBrowser } from "../support/browser.ts";
import { INSTALL_TIME, installPackages } from "../support/example-packages.ts";
import { untilLive } from "../support/live.ts";
import { serve } from "../support/serve.ts";

const open = useBrowser();
const root = resolve(import.meta.dirname, "../..");
const example = `${root}/playground/examples/board`;

beforeAll(() => installPackages(example), INSTALL_TIME);

async function twoVisitors() {
  const { url } = await serve(await import("../../playground/examples/board/app.tsx"), { basePath: "/team" });
  const visit = async () => {
    const tab = await open(`${url}/`, { viewport: { width: 1200, height: 900 } });
    await untilLive(tab);
    await tab.waitForFunction(() =>
      [...document.querySelectorAll("ul")].every((list) =>
        Object.keys(list).some((key) => key.startsWith("Sortable")),
      ),
    );
    return tab;
  };
  return [await visit(), await visit()];
}

const cardsOf = (tab) =>
  tab.evaluate(() =>
    [...document.querySelectorAll("ul")].map((list) =>
      [...list.children].map(({ id }) => id.slice(5)).join(" "),
    ),
  );

async function expectCards(tabs, cards) {
  for (const tab of tabs) await expect.poll(() => cardsOf(tab)).toEqual(cards);
}

/** Holds one card over the top of another, until it has taken that place. The mouse stays down. */
async function hold(tab, card, over) {
  const [from, to] = await Promise.all([card, over].map((id) => tab.locator(`#card-${id}`).boundingBox()));
  await tab.mouse.move(from.x + 30, from.y + 20);
  await tab.mouse.down();
  await tab.mouse.move(from.x + 45, from.y + 20, { steps: 3 });
  await tab.waitForSelector(`#card-${card}.opacity-40`);
  await expect
    .poll(async () => {
      await tab.mouse.move(to.x + 40, to.y + 4);
      await tab.mouse.move(to.x + 30, to.y + 6);
      return tab.evaluate((id) => document.getElementById(`card-${id}`).nextElementSibling?.id, card);
    })
    .toBe(`card-${over}`);
}

/** How many of the chart's pixels have the colour of the bar for "Done". */
const greenIn = (tab) =>
  tab.evaluate(() => {
    const { data } = chart.getContext("2d").getImageData(0, 0, chart.width, chart.height);
    return new Uint32Array(data.buffer).filter((pixel) => pixel === 0xff81b910).length;
  });

test("two visitors drag cards, and both see the board, the chart and the slow forecast follow", async () => {
  const tabs = await twoVisitors();
  const [ann, bob] = tabs;
  const finished = (tab) => expect.poll(() => tab.locator("#report dd").allTextContents());
  await finished(bob).toEqual(["10%", "5", "4", "Speed up the search"]);
  expect(await ann.locator("#card-1").evaluate((card) => getComputedStyle(card).cursor)).toBe("grab");
  await expect.poll(() => greenIn(bob)).toBeGreaterThan(1000);
  const green = await greenIn(bob);

  await hold(ann, 4, 6);
  await ann.mouse.up();
  await expectCards(tabs, ["1 2 3", "5", "4 6"]);
  for (const tab of tabs) await finished(tab).toEqual(["48%", "4", "2", "Write the manual"]);
  await expect.poll(() => greenIn(bob)).toBeGreaterThan(3 * green);

  await hold(bob, 3, 1);
  await bob.mouse.up();
  await expectCards(tabs, ["3 1 2", "5", "4 6"]);

  // The column changes under a card that is being dragged out of it, and then the card itself goes.
  await hold(ann, 1, 5);
  await bob.click("[aria-label='Move Plan the launch to Doing']");
  await ann.waitForSelector("#doing #card-3");
  await ann.mouse.up();
  await expectCards(tabs, ["2", "1 5 3", "4 6"]);
  await hold(ann, 2, 4);
  await bob.click("[aria-label='Remove Draw the icons']");
  await ann.waitForSelector("#chart[aria-label^='To do: 0']");
  await ann.mouse.up();
  await expectCards(tabs, ["", "1 5 3", "4 6"]);
  expect(tabs.flatMap(({ problems }) => problems)).toEqual([]);
});

test("an import streams its progress to both visitors, and Stop ends it where it is", async () => {
  const [ann, bob] = await twoVisitors();
  const count = (tab) => tab.locator("#todo li").count();
  const before = await count(bob);
  await ann.fill("#lines", Array.from({ length: 200 }, (_, index) => `Row ${index}, 2`).join("\n"));
  await ann.click("#import");
  await bob.waitForSelector("#todo :text-is('Row 2')");
  await ann.click("#import:text-is('Stop')");
  await ann.waitForSelector("#import:text-is('Import')");
  const done = Number(/^(\d+) of 200 imported$/.exec(await ann.textContent("#imported"))[1]);
  expect(await ann.inputValue("#lines")).toMatch(new RegExp(`^Row ${done}, 2\n`));
  // The forecast takes longer than two rows would.
  await bob.waitForSelector("#report:not(:has(.animate-pulse))");
  expect([await count(ann), await count(bob)]).toEqual([before + done, before + done]);
  expect([...ann.problems, ...bob.problems]).toEqual([]);
});

test("the browser code compiles against its packages' types", async () => {
  const config = `${folder()}/tsconfig.json`;
  const compilerOptions = { typeRoots: [`${root}/node_modules/@types`] };
  writeFileSync(
    config,
    JSON.stringify({
      extends: `${root}/tsconfig.json`,
      compilerOptions,
      include: [`${example}/browser`],
      exclude: [],
    }),
  );
  const compiling = promisify(execFile)(process.execPath, [
    `${root}/node_modules/typescript/bin/tsc`,
    "-p",
    config,
  ]);
  expect((await compiling.catch((error) => error)).stdout).toBe("");
}, 240_000);
