import { visit } from "toolips/testing";
import { expect } from "vitest";

declare const app: object;

await using tab = await visit(app, "/login");
await tab.fill("user", "ada");
await tab.fill("password", "correct horse");
await tab.submit("form");
expect(tab.url.pathname).toBe("/account");
