import { expect, test } from "vitest";
import { gate } from "../support/live.ts";
import { counter, usePlayground } from "./support.ts";

const { open } = usePlayground();

test("it opens on a working example, whose clicks show in the panes", async () => {
  const tab = await open();
  await tab.preview().getByRole("button", { name: "Gold" }).click();
  await tab.preview().locator('[data-votes="1"]').waitFor();
  await expect
    .poll(() => tab.innerText("#messages"))
    .toMatch(/↑ browser\s+\d+ B\s+\["event".*↓ server\s+\d+ B.*"data-votes","1"/s);
  await tab.getByRole("button", { name: /^HTML/ }).click();
  await expect.poll(() => tab.innerText("#html")).toContain("<title>Pick a tulip</title>");
  await tab.getByRole("button", { name: /^Logs/ }).click();
  await expect.poll(() => tab.innerText("#logs")).toContain("GET / 200");

  await tab.getByRole("button", { name: "intro.md" }).click();
  await tab.getByLabel(/^intro.md\./).waitFor();
  await tab.write("# Pick a rose");
  await tab.preview().getByText("Pick a rose").waitFor();
  expect(await tab.preview().locator('[data-votes="1"]').textContent()).toBe("Gold");
  expect(tab.problems).toEqual([]);
});

test("an edit changes the open page in place, with its state and its latest CSS", async () => {
  const tab = await open("&example=blank");
  const heading = tab.preview().locator("h1");
  await tab.write(counter());
  await tab.preview().getByText("More").waitFor();
  await tab.untilPreviewLive();
  await tab.preview().getByText("More").click();
  await expect.poll(() => tab.preview().locator("#count").textContent()).toBe("1");
  await heading.evaluate(() => Object.assign(window, { stayed: true }));

  for (const [title, colour] of [
    ["Second", "rgb(0, 0, 255)"],
    ["Third", "red"],
  ]) {
    await tab.write(counter({ title, colour, click: 'console.log("clicked", state.count);' }));
    await expect.poll(() => heading.textContent()).toBe(title);
    expect(await heading.evaluate((element) => getComputedStyle(element).color)).toBe(
      colour.replace("red", "rgb(255, 0, 0)"),
    );
  }
  await tab.preview().getByText("More").click();
  await expect.poll(() => tab.preview().locator("#count").textContent()).toBe("2");
  expect(await heading.evaluate(() => "stayed" in window)).toBe(true);
  await tab.getByRole("button", { name: /^Logs/ }).click();
  await expect.poll(() => tab.innerText("#logs")).toContain("clicked 2");

  await tab.getByLabel("Restart with fresh state").click();
  await expect.poll(() => tab.preview().locator("#count").textContent()).toBe("0");
});

test("an edit that is ready before the preview's first page has come is shown", async () => {
  const tab = await open("&example=blank");
  const isPage = ({ pathname, search }) => pathname === "/" && search === "";
  const held = gate();
  await tab.route(isPage, () => held.open(), { times: 1 });
  await tab.getByLabel("Restart with fresh state").click();
  await held.opened;
  await tab.write(counter({ title: "Quick" }));
  expect(await tab.preview().locator("h1").textContent()).toBe("Quick");
});

test("a second preview shares rooms with the first, and the phone is a MobileConnection", async () => {
  const tab = await open();
  await tab.getByRole("button", { name: "Second preview" }).click();
  await Promise.all([tab.untilPreviewLive(0), tab.untilPreviewLive(1)]);
  await tab.preview(1).getByRole("button", { name: "Violet" }).click();
  expect(await tab.preview(0).locator('[data-votes="1"]').textContent()).toBe("Violet");

  await tab.write(`import { h1, MobileConnection, route } from "toolips";
export const home = route(route("/", MobileConnection, h1({ text: "Small" })), route("/", h1({ text: "Large" })));
export const other = route("/other", h1({ text: "Other" }));`);
  await tab.preview().getByText("Large").waitFor();
  await tab.getByRole("button", { name: "Phone" }).click();
  await tab.preview().getByText("Small").waitFor();
  await tab.fill("#address", "other");
  await tab.keyboard.press("Enter");
  await tab.preview().getByText("Other").waitFor();
});

test("the Views pane follows the page's views, with their state and their runs", async () => {
  const tab = await open("&example=blank");
  await tab.write(`import { button, route, Session, view } from "toolips";
export const session = new Session();
const Row = view("Row", (props: { key: string }, self) => {
  const state = self.state({ likes: 0, unread: "" });
  return [
    button({ text: \`Like \${props.key} \${state.likes}\` }).on("click", () => state.likes++),
    button({ text: \`Note \${props.key}\` }).on("click", () => (state.unread = "<b>")),
  ];
});
const List = view("List", (_, self) => {
  const local = self.local({ keys: ["a", "b", "c"] });
  const turn = () => (local.keys = local.keys.slice(1).reverse());
  return [button({ text: "Turn" }).on("click", turn), local.keys.map((key) => Row({ key }))];
});
export const home = route("/", () => List());`);
  await tab.getByRole("button", { name: /^Views/ }).click();
  const rows = () =>
    tab
      .locator("#views .view")
      .evaluateAll((all) =>
        all.map((row) => [row.ariaLevel, ...[...row.children].map((cell) => cell.textContent)].join(" | ")),
      );
  await tab.preview().getByText("Like b").waitFor();
  await tab.untilPreviewLive();
  for (const name of ["Like b", "Like b", "Note c", "Turn"]) await tab.preview().getByText(name).click();
  await expect
    .poll(rows)
    .toEqual([
      "1 | List | local{ keys: [ 'c', 'b' ] } | 2 runs",
      "2 | Rowc | { likes: 0, unread: '<b>' } | 1 run",
      "2 | Rowb | { likes: 2, unread: '' } | 3 runs",
    ]);

  await tab.getByRole("button", { name: "Second preview" }).click();
  await expect.poll(() => tab.locator("#views .note").allInnerTexts()).toEqual(["Page 1 · /", "Page 2 · /"]);
  await tab.write("await new Promise((done) => setTimeout(done, 1500)); throw new Error('Late');");
  await expect.poll(tab.problem).toContain("Late");
  expect(await rows()).toHaveLength(7);
  await tab.write(counter());
  await expect.poll(rows).toEqual([]);
});

test("state that cannot be read does not end the sketch", async () => {
  const tab = await open("&example=blank");
  await tab.write(`import { button, route, Session, view } from "toolips";
export const session = new Session();
const Odd = view("Odd", (_, self) => {
  self.local({ map: new Map([[1, { get value() { throw new Error("Not now"); } }]]) });
  return button({ text: "Odd" }).on("click", () => {});
});
export const home = route("/", () => Odd());`);
  await tab.getByRole("button", { name: /^Views/ }).click();
  await expect
    .poll(async () => (await tab.problem()) || tab.innerText("#views"))
    .toMatch(/^Odd.*cannot be read/s);
});

test("errors that appear below the editor do not cover the line that is being typed", async () => {
  const tab = await open("&example=blank");
  await tab.write(`${"\n".repeat(80)}missing`);
  await expect.poll(tab.problem).toContain("missing is not defined");
  await expect.poll(tab.types).toContain("Cannot find name");
  const bottomOf = (selector) =>
    tab.locator(selector).evaluate((each) => each.getBoundingClientRect().bottom);
  await expect
    .poll(async () => (await bottomOf("#editor")) - (await bottomOf("#editor .cm-activeLine")))
    .toBeGreaterThan(0);
});

test("a narrow window needs no sideways scrolling, and the keyboard can leave the editor", async () => {
  const tab = await open("", { viewport: { width: 360, height: 700 } });
  await tab.untilPreviewLive();
  const overflow = await tab.evaluate(() =>
    [document.documentElement, document.querySelector("main")].map(
      (each) => each.scrollWidth - each.clientWidth,
    ),
  );
  expect(overflow).toEqual([0, 0]);
  await tab.focus("#editor .cm-content");
  await tab.keyboard.press("Escape");
  await tab.keyboard.press("Tab");
  expect(await tab.locator(":focus").getAttribute("aria-label")).toBe("Restart with fresh state");
});
