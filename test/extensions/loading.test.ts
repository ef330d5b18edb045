import { expect, test } from "vitest";
import { loadedBy } from "../support/loaded.ts";

const HEAVY = /node_modules[\\/](@babel|piscina|send|negotiator|resolve\.exports)[\\/]/;

test("importing the extensions loads none of their dependencies", () => {
  expect(loadedBy("./src/extensions/index.ts").filter((path) => HEAVY.test(path))).toEqual([]);
});
