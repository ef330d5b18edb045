import { expect, test } from "vitest";
import { usePlayground } from "./support.ts";

const { open, openFiles } = usePlayground();

/** A picture of two pixels by one. */
const PICTURE = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAIAAAABCAYAAAD0In+KAAAADklEQVR4nGP4z8DwH4QBEfcD/ePF9e8AAAAASUVORK5CYII=",
  "base64",
);

const island = (word) => `import type { IslandContext } from "toolips";
import { decodeHTML } from "entities";
import "./badge.css";
export default (element: HTMLElement, { data }: IslandContext<number>) => {
  const update = (count: number) => void (element.textContent = decodeHTML("${word}&hellip;") + count);
  update(data);
  return { update };
};`;

const sketch = (more) => ({
  "app.tsx": `import { asset, htmlDocument, island, route, Session, view } from "toolips";
export const session = new Session();
const badge = island<number>(new URL("./browser/badge.ts", import.meta.url));
const look = asset(new URL("./look.css", import.meta.url));
const mark = asset(new URL("./mark.ts", import.meta.url));
const code = asset(import.meta.resolve("highlight.js/styles/github.css"));
const logo = asset(new URL("./logo.png", import.meta.url));
const Count = view("Count", (_, self) => {
  const state = self.state({ count: 0 });
  return [<p id="badge" data-toolips-ignore="" island={badge(state.count)} />, ${more}];
});
const head = [<link rel="stylesheet" href={look} />, <link rel="stylesheet" href={code} />, <script src={mark} defer />];
export const home = route("/", () => htmlDocument({ head }, <img src={logo} alt="" />, <canvas />, <Count />));`,
  "browser/badge.ts": island("One"),
  "browser/badge.css": "#badge { font-style: italic }",
  "look.css": "p { color: rgb(255, 0, 0); background: url(logo.png) }",
  "mark.ts":
    'document.title = "First"; document.querySelector("canvas")?.getContext("2d")?.fillRect(0, 0, 9, 9);',
  "logo.png": `data:image/png;base64,${PICTURE.toString("base64")}`,
});

const looksOf = (badge) =>
  badge.evaluate((element) => {
    const { color, fontStyle } = getComputedStyle(element);
    return [element.textContent, color, fontStyle, document.title, document.images[0].naturalWidth].join(
      " | ",
    );
  });

test("an edit of an island, a style sheet or a script shows in the preview", async () => {
  const tab = await openFiles(sketch("<button onClick={() => state.count++}>More</button>"));
  const looks = () => looksOf(tab.preview().locator("#badge")).catch(String);
  await tab.untilPreviewLive();
  await tab.preview().getByText("More").click();
  await expect.poll(looks).toBe("One…1 | rgb(255, 0, 0) | italic | First | 2");
  await expect.poll(tab.types).toMatch(/^No type errors/);
  expect(await tab.locator("#editor .cm-line span").getByText("canvas", { exact: true }).count()).toBe(1);

  await tab.showFile("browser/badge.ts");
  await tab.write(island("Two"));
  await expect.poll(looks).toBe("Two…1 | rgb(255, 0, 0) | italic | First | 2");
  await tab.showFile("look.css");
  await tab.write("p { color: rgb(0, 0, 255) }");
  await expect.poll(looks).toBe("Two…1 | rgb(0, 0, 255) | italic | First | 2");
  expect(tab.problems).toEqual([]);
  await tab.showFile("mark.ts");
  await tab.write('document.title = "Second";');
  await expect.poll(looks).toMatch(/^Two.* Second \| 2$/);

  await tab.showFile("browser/badge.ts");
  await tab.write("\nexport default = ;");
  await expect.poll(tab.problem).toMatch(/\nbrowser\/badge\.ts:2/);
  expect(await tab.textContent("#status")).toBe("Last good version");
});

test("each export has the islands and the assets, and a picture's very bytes", async () => {
  const tab = await openFiles(sketch(""));
  await tab.preview().getByText("One…0").waitFor();
  const project = await tab.exported("Project folder");
  expect(project["mine/logo.png"]).toEqual(PICTURE);
  expect(JSON.parse(project["mine/package.json"])).toMatchObject({
    scripts: { dev: "toolips dev app.tsx" },
    dependencies: { entities: expect.any(String), "highlight.js": expect.any(String) },
  });
  const [site, page] = [await tab.exported("Static site"), await tab.exported("This page as HTML")];

  // With the playground out of reach, each must hold all that it needs.
  const served = { "/": site["mine-site/index.html"], "/mine.html": page["mine.html"] };
  const { origin } = new URL(tab.url());
  await tab.route("**/*", (route) => {
    const { pathname } = new URL(route.request().url());
    const body = served[pathname] ?? site[`mine-site${pathname}`];
    const contentType = { js: "text/javascript", css: "text/css", png: "image/png" }[
      pathname.split(".").at(-1)
    ];
    return body ? route.fulfill({ body, contentType: contentType ?? "text/html" }) : route.abort();
  });
  for (const path of Object.keys(served)) {
    await tab.goto(origin + path);
    await expect
      .poll(() => looksOf(tab.locator("#badge")))
      .toBe("One…0 | rgb(255, 0, 0) | italic | First | 2");
  }
  expect(`${page["mine.html"]}`).not.toContain("toolips");
  expect(await tab.locator("canvas").getAttribute("style")).toContain("data:image/png");
});

test("a file from the computer is added to the sketch, and one that cannot be says why", async () => {
  const tab = await open("&example=blank");
  const add = async (...files) => {
    await tab.getByLabel("New file", { exact: true }).click();
    await tab.setInputFiles(
      "#upload",
      files.map(([name, buffer]) => ({ name, buffer, mimeType: "" })),
    );
  };
  await add(["Logo.PNG", PICTURE], ["note.txt", Buffer.from("café")]);
  await expect.poll(() => tab.locator(".binary img").evaluate(({ naturalWidth }) => naturalWidth)).toBe(2);

  const refused = [
    ["logo.png", PICTURE, /already has Logo\.PNG/],
    ["data.bin", PICTURE, /data\.bin is not UTF-8 text/],
    ["large.png", Buffer.alloc(3_000_000), /large\.png/],
  ];
  for (const [name, bytes, reason] of refused) {
    await add(["other.txt", Buffer.from("x")], [name, bytes]);
    await expect.poll(() => tab.innerText("#notice")).toMatch(reason);
  }
  await tab.reload();
  expect(await tab.locator("#files .tab > :first-child").allInnerTexts()).toEqual([
    "app.ts",
    "Logo.PNG",
    "note.txt",
  ]);
  await tab.untilPreviewLoaded();
  const project = await tab.exported("Project folder");
  expect([project["blank/Logo.PNG"], `${project["blank/note.txt"]}`]).toEqual([PICTURE, "café"]);
});
