import { visit } from "toolips/testing";
import { expect } from "vitest";

declare const chat: object;

await using ada = await visit(chat, "/");
await using bo = await visit(ada.server, "/");
await ada.type("message", "Hello");
await ada.press("Enter");
await bo.until(() => expect(bo.texts("#log li")).toEqual(["Hello"]));
