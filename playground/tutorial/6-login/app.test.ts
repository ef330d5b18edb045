import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Tab, visit } from "toolips/testing";
import { expect, test } from "vitest";

// The app opens its database as it loads, so first give it an empty folder.
process.env.DATA_DIR = mkdtempSync(join(tmpdir(), "ask-"));
const app = await import("./app.ts");

async function signUp(tab: Tab, name: string) {
  await tab.fill("name", name);
  await tab.fill("password", "a long test password");
  await tab.click("sign-up");
}

test("Bo sees Ada's question and votes for it, but cannot remove it", { timeout: 60_000 }, async () => {
  await using ada = await visit(app, "/", { timeout: 20_000 });
  await using bo = await visit(ada.server, "/", { timeout: 20_000 });
  await signUp(ada, "ada");
  await signUp(bo, "bo");

  await ada.fill("question", "Is there a recording?");
  await ada.click("ask");
  await bo.until(() => expect(bo.text("questions")).toContain("Is there a recording?"));

  await bo.click(".vote");
  await ada.until(() => expect(ada.text(".vote")).toBe("▲ 1"));
  expect(ada.has(".remove")).toBe(true);
  expect(bo.has(".remove")).toBe(false);
});
