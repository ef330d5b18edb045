import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { docRoute } from "toolips/extensions";
import { expect, test } from "vitest";
import { readApi } from "../../src/extensions/docs/api.ts";
import { useBrowser } from "../support/browser.ts";
import { folder, serve } from "./support.ts";

const open = useBrowser();

const SHOP = `
throw new Error("never run");
/**
 * Adds up a {@link Basket}, with <script>alert(1)</script> as *text*.
 * @param basket - what was bought
 * @example
 * total(new Basket()) < 5;
 */
export function total(basket: Basket): number;
export function total(prices: number[]): number;
export function total(what: unknown) { return secretBody; }
/** Holds café goods. */
export class Basket<T = string> extends Array<T> {
  #hidden = 1;
  private alsoHidden() {}
  /** @internal */
  plumbing() {}
  /** Puts one in. */
  add(item: T, count = 1): this { return this; }
}
/** @internal */
export const wiring = 1;
export const discount = async (rate: number): Promise<number> => ({ rate }).rate;
export const LIMIT = 5, { left, right: renamed } = pair;
export type Id = string | number;
export enum Size { Small, Large }
export default { /** The currency. */ currency: "EUR" };
`;

function signatures(files, entry = "index.ts") {
  const { entries } = readApi(join(folder(files), entry));
  const flat = (one) => [one.signature, ...one.members.flatMap(flat)];
  return Object.fromEntries(entries.map(({ name, declarations }) => [name, declarations.flatMap(flat)]));
}

test("signatures come without bodies, private members or internals", () => {
  expect(signatures({ "index.ts": SHOP })).toEqual({
    total: ["function total(basket: Basket): number", "function total(prices: number[]): number"],
    Basket: ["class Basket<T = string> extends Array<T>", "add(item: T, count = 1): this"],
    discount: ["const discount = async (rate: number): Promise<number> => …"],
    LIMIT: ["const LIMIT = 5"],
    left: ["const left"],
    renamed: ["const renamed"],
    Id: ["type Id = string | number"],
    Size: ["enum Size { Small, Large }"],
    default: ["default = { … }", 'currency = "EUR"'],
  });
});

test("re-exports are followed through renames, stars, cycles, folders and declaration files", () => {
  const files = {
    "index.ts": `export * from "./a.js"; export { two as deux, default as Main } from "./b"; export * as all from "./c.ts";
      import { four } from "#four"; export { four }; export { gone } from "not-installed";`,
    "a.ts": `export * from "./index.ts"; export const one = 1; export default 0;`,
    "b/index.d.ts": "export declare function two(): 2; export default class Main {}",
    "c.ts": `export interface Three { n: 3 }`,
    "four.tsx": "export const four = () => <b>4</b>;",
    "package.json": JSON.stringify({ imports: { "#four": "./four.js" } }),
  };
  expect(signatures(files)).toEqual({
    one: ["const one = 1"],
    deux: ["function two(): 2"],
    Main: ["class Main"],
    all: ["namespace all", "interface Three", "n: 3"],
    four: ["const four = () => …"],
    gone: ['export { gone } from "not-installed"'],
  });
});

test("a package is found by its exports, its types, DefinitelyTyped or its CommonJS source", () => {
  const files = {
    "index.ts": ["modern/sub", "old", "@org/plain", "common"]
      .map((name) => `export * from "${name}";`)
      .join(""),
    "node_modules/modern/package.json": JSON.stringify({
      exports: { "./*": { types: "./t/*.d.ts", default: "./*.js" } },
    }),
    "node_modules/modern/t/sub.d.ts": "declare const a: 1; declare const unlisted: 1; export { a };",
    "node_modules/old/package.json": JSON.stringify({ typings: "old.d.ts" }),
    "node_modules/old/old.d.ts": 'declare module "old" { const b: 2; }',
    "node_modules/@org/plain/package.json": "{}",
    "node_modules/@org/plain/index.js": "",
    "node_modules/@types/org__plain/package.json": "{}",
    "node_modules/@types/org__plain/index.d.ts": "export const c: 3;",
    "node_modules/common/package.json": JSON.stringify({ main: "main" }),
    "node_modules/common/main.js": 'module.exports = require("./inner");',
    "node_modules/common/inner.js": "function d(x) {} module.exports = { d }; exports.e = 5;",
  };
  expect(signatures(files)).toEqual({
    a: ["const a: 1"],
    b: ["const b: 2"],
    c: ["const c: 3"],
    d: ["function d(x)"],
    e: ["e = 5"],
  });
});

test("a namespace behind `export =` gives the named exports, its own and those it passes on", () => {
  const files = {
    "index.d.ts": `import { Far } from "./far"; declare function app(): void;
      declare namespace app { export interface Near {} export type { Far }; } export = app;`,
    "far.d.ts": "export type Far = 1;",
  };
  expect(signatures(files, "index.d.ts")).toEqual({
    default: ["function app(): void"],
    Near: ["interface Near"],
    Far: ["type Far = 1"],
  });
});

test.each([
  ["UTF-8 with a byte-order mark and CRLF", Buffer.from(`\ufeff${SHOP.replaceAll("\n", "\r\n")}`)],
  ["UTF-16", Buffer.from(`\ufeff${SHOP}`, "utf16le")],
  ["windows-1252", Buffer.from(SHOP, "latin1")],
])("a file in %s reads like a clean one", (_, bytes) => {
  const root = folder({ "clean.ts": SHOP, "saved.ts": bytes });
  expect(readApi(join(root, "saved.ts")).entries).toEqual(readApi(join(root, "clean.ts")).entries);
});

test("installed packages are served under their names", async () => {
  const server = await serve({ docs: [docRoute("send"), docRoute("@fastify/busboy"), docRoute("parse5")] });
  const page = async (name) => (await fetch(`${server.url}/docs/${name}`)).text();
  expect(await page("send")).toContain('id="SendOptions"');
  expect(await page("@fastify/busboy")).toContain('id="BusboyConfig"');
  expect(await page("parse5")).toContain('id="parseFragment"');
});

test("a missing module fails at once; a broken one fails its page until it is mended", async () => {
  expect(() => docRoute("no-such-package")).toThrow('cannot find "no-such-package"');
  const file = join(folder({ "shop.ts": "export const a = 1;\nexport const = ;" }), "shop.ts");
  const server = await serve({ docs: docRoute(file) });
  expect((await fetch(`${server.url}/docs/shop`)).status).toBe(500);
  expect(server.errors[0].message).toMatch(/shop\.ts.*\(2:13\)/);
  for (const name of ["mended", "editedAgain"]) {
    writeFileSync(file, `export const ${name} = 1;`);
    await expect.poll(async () => (await fetch(`${server.url}/docs/shop`)).text()).toContain(`id="${name}"`);
  }
});

test.each([true, false])("the page is searched in a browser, with scripts %s", async (javaScriptEnabled) => {
  const server = await serve(
    { docs: docRoute(join(folder({ "shop.ts": SHOP }), "shop.ts")) },
    { basePath: "/x" },
  );
  const tab = await open(new URL("/x/docs/shop", server.url).href, { javaScriptEnabled });
  expect(await tab.textContent("#total")).toContain(
    "Adds up a Basket, with <script>alert(1)</script> as text.",
  );
  expect(await tab.textContent("#total .tag pre")).toBe("total(new Basket()) < 5;");
  expect(await tab.getAttribute("#total p a", "href")).toBe("#Basket");
  const searches = { basket: ["Basket", "total"], "was BOUGHT": ["total"], "<nothing>": [] };
  for (const [query, names] of Object.entries(searches)) {
    await tab.fill("input", query);
    await tab.press("input", "Enter");
    await tab.getByText(`${names.length} of 9 exports`).waitFor();
    await tab.waitForLoadState();
    expect(await tab.locator("article:visible > h2 a").allTextContents()).toEqual(names);
  }
  expect(tab.problems).toEqual([]);
});

test("it shows toolips' own API", async () => {
  const server = await serve({
    docs: docRoute(new URL("../../src/index.ts", import.meta.url), { name: "toolips" }),
  });
  const page = await (await fetch(`${server.url}/docs/toolips`)).text();
  const missing = Object.keys(await import("toolips")).filter(
    (name) => !page.includes(`data-name="${name}"`),
  );
  expect(missing).toEqual([]);
  expect(page).toContain("A searchable page at");
});
