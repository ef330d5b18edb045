// These read the built declarations, so they need `npm run build` first, as `npm test` does.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { publicApi } from "../../scripts/public-api.mjs";

const released = readFileSync(new URL("public-api.txt", import.meta.url), "utf8")
  .trim()
  .split(/\r?\n/);
const present = publicApi();

test("no export, member or signature of the list has gone or changed", () => {
  const advice =
    "Programs may rest on these. Put them back; only if each was merely widened, run `npm run api`";
  expect(
    released.filter((line) => !present.includes(line)),
    advice,
  ).toEqual([]);
});

test("all that is public is on the list", () => {
  expect(
    present.filter((line) => !released.includes(line)),
    "Run `npm run api` to add these",
  ).toEqual([]);
});
