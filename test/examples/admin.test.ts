import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Server } from "toolips";
import { visit } from "toolips/testing";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { useBrowser } from "../support/browser.ts";
import { INSTALL_TIME, installPackages } from "../support/example-packages.ts";
import { untilLive } from "../support/live.ts";
import { serve } from "../support/serve.ts";

const open = useBrowser();
const data = mkdtempSync(join(tmpdir(), "admin-"));
const [FILTER, STATUS] = [".ui-table-filter", ".ui-table [role=status]"];
const png = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==",
  "base64",
);
let app: object;
let server: Server;
let db: import("better-sqlite3").Database;
let sql: (text: string) => import("better-sqlite3").Statement;

beforeAll(async () => {
  await installPackages(resolve(import.meta.dirname, "../../playground/examples/admin"));
  vi.stubEnv("DATA_DIR", data).stubEnv("ADMIN_PASSWORD", "open sesame");
  vi.stubEnv("TOOLIPS_SECRET", "a secret for this test only");
  app = await import("../../playground/examples/admin/app.ts");
  ({ db, sql } = await import("../../playground/examples/admin/database.ts"));
  server = new Server(app, { basePath: "/shop" });
}, INSTALL_TIME + 120_000);

afterAll(async () => {
  await server?.stop();
  db?.close();
  rmSync(data, { recursive: true, force: true });
});

async function logIn(user = "manager", password = "open sesame") {
  const tab = await visit(server, "/", { timeout: 30_000 });
  onTestFinished(() => tab.close());
  await tab.fill("[name=user]", user);
  await tab.fill("[name=password]", password);
  await tab.click("enter");
  await tab.idle();
  return tab;
}

test("without the right password, every page and photo leads to the login", async () => {
  const tab = await logIn("manager", "demo");
  expect([tab.status, tab.value("[name=user]"), tab.has("[aria-invalid]")]).toEqual([403, "manager", true]);
  for (const path of ["/", "/products/1", "/products/new", "/products/1/photo", "/_toolips/../products/1"]) {
    await tab.goto(path);
    expect(tab.url.pathname).toBe("/shop/login");
  }
});

test("a logout stops the visitor's other tabs and voids the cookie, and spares other visitors", async () => {
  const [tab, clerk] = [await logIn(), await logIn("clerk")];
  const { login } = tab.cookies;
  await using other = await tab.newTab("/products/1");
  await tab.click("logout");
  await other.until(() => expect(other.url.pathname).toBe("/shop/login"));
  await using copy = await visit(server, "/", { cookies: { login }, timeout: 30_000 });
  expect(copy.url.pathname).toBe("/shop/login");
  await clerk.click(".ui-table-next");
  await clerk.idle();
  expect(clerk.text(STATUS)).toBe("21–40 of 5,000");
});

test("an open page cannot save once its login has expired", async () => {
  const tab = await logIn();
  await tab.goto("/products/2");
  await tab.fill("[name=name]", "Too late");
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 8 * 60 * 60 * 1000 });
  onTestFinished(() => vi.useRealTimers());
  await tab.click("save");
  await tab.until(() => expect(tab.url.pathname).toBe("/shop/login"));
  expect(sql("SELECT name FROM products WHERE id = 2").pluck().get()).not.toBe("Too late");
});

test("the table is searched, sorted and paged, and a reload shows the same rows", async () => {
  const tab = await logIn();
  expect([tab.text(STATUS), tab.count("tbody tr")]).toEqual(["1–20 of 5,000", 20]);
  await tab.fill(FILTER, "TEAPOT teal");
  await tab.click("th.price button");
  await tab.click("th.price button");
  await tab.idle();
  const prices = tab.texts("td.price");
  await tab.click(".ui-table-next");
  await tab.idle();
  const all = [...prices, ...tab.texts("td.price")].map((price) => Number(price.slice(1)));
  expect(all).toHaveLength(25);
  expect(all).toEqual(all.toSorted((a, b) => b - a));
  const names = tab.texts("td.name");
  expect(names).toEqual(Array(5).fill(expect.stringMatching(/^Teal .* teapot/)));
  await tab.reload();
  await tab.idle();
  expect([tab.texts("td.name"), tab.value(FILTER)]).toEqual([names, "TEAPOT teal"]);
  await tab.fill(FILTER, "%'<b>");
  await tab.idle();
  expect(tab.text(STATUS)).toBe("No rows match the filter");
  await tab.goto("/?page=9999&sort=nonsense");
  await tab.idle();
  expect(tab.text(STATUS)).toBe("4,981–5,000 of 5,000");
});

test("the form shows its errors and keeps the rest, and a second visitor hears of the new product", async () => {
  const [tab, clerk] = [await logIn(), await logIn("clerk")];
  await clerk.fill(FILTER, "whistle");
  await tab.click("add");
  await tab.fill("[name=name]", "Tin <whistle>");
  await tab.fill("[name=sku]", "sk-0001");
  await tab.fill("[name=price]", "-1");
  await tab.fill("[name=stock]", "3");
  await tab.click("save");
  expect(tab.texts("#editor .ui-error")).toEqual([
    "",
    "",
    "Choose a category.",
    "Give a price such as 12.50.",
    "",
  ]);
  await tab.select("[name=category]", "Office");
  await tab.fill("[name=price]", "4.35");
  await tab.click("save");
  expect(tab.texts("#editor .ui-error").join("")).toBe("Another product has this SKU.");
  expect([tab.document.activeElement.name, tab.value("[name=name]")]).toEqual(["sku", "Tin <whistle>"]);
  await tab.fill("[name=sku]", "tw-0001");
  await tab.click("save");
  onTestFinished(() => void db.exec("DELETE FROM products WHERE id = 5001"));
  expect([tab.url.pathname, tab.value("[name=price]")]).toEqual(["/shop/products/5001", "4.35"]);
  expect(tab.text(".ui-toast")).toBe("Added.");
  await clerk.until(() => expect(clerk.text(".ui-toast")).toBe("The manager added Tin <whistle>."));
  await clerk.idle();
  expect(clerk.texts("td.sku")).toEqual(["TW-0001"]);
});

test("saving a product renames its page", async () => {
  const tab = await logIn();
  await tab.goto("/products/4");
  await tab.fill("[name=name]", "Zinc pail");
  await tab.click("save");
  expect([tab.text("title"), tab.title, tab.text(".ui-toast")]).toEqual([
    "Zinc pail",
    "Zinc pail · Shop admin",
    "Saved.",
  ]);
});

test("a photo is stored only if it is an image within the limit", async () => {
  const tab = await logIn();
  await tab.goto("/products/3");
  for (const [file, problem] of [
    [new File(["<script>"], "page.png"), "is not a PNG"],
    [new File([png], "notes.txt"), "accepted type"],
    [new File([png, new Uint8Array(10 * 1024 * 1024)], "huge.png"), "huge.png"],
  ]) {
    await tab.upload("photo", file);
    expect(tab.text(".photo .ui-error")).toContain(problem);
  }
  expect(tab.has("#preview img")).toBe(false);
  await tab.upload("photo", new File([png], "dot.png"));
  expect([tab.text(".photo .ui-error"), tab.attribute("#preview img", "src")]).toEqual([
    "",
    "/shop/products/3/photo?v=1",
  ]);
});

test("the table fits a phone", async () => {
  const { url } = await serve(app, { basePath: "/shop" });
  const tab = await open(`${url}/`, { viewport: { width: 360, height: 700 } });
  await tab.fill("[name=user]", "clerk");
  await tab.fill("[name=password]", "open sesame");
  await tab.click("#enter");
  await untilLive(tab);
  await tab.fill(FILTER, "moss jug");
  await tab.waitForURL(/filter=moss/);
  expect(await tab.evaluate("document.documentElement.scrollWidth")).toBe(360);
});
