import { join, relative } from "node:path";
import { File } from "toolips";
import { expect, test } from "vitest";
import { problemOf } from "../../src/cli/problem.ts";
import { project } from "./support.ts";

test("an error in a file names its place once", async () => {
  const path = join(project({ "page.html": `<p>\n\${titel}</p>` }).folder, "page.html");
  const error = await (async () => new File(path).interpolate({ title: "" }))().catch((error) => error);
  expect(problemOf(error)).toMatchObject({
    place: `${relative(".", path)}:2`,
    message: expect.stringMatching(/^nothing is supplied/),
  });
});

test("a path that a visitor has put into a message shows no file that is not source", () => {
  const { folder } = project({ ".env": "KEY=1", "secrets.json": "{}", passwd: "ada", "page.html": "<p>" });
  const placeIn = (text) => problemOf(Object.assign(new Error(`No user ${text}`), { stack: "" })).place;
  const placeOf = (name) => placeIn(`${join(folder, name)}:1`);
  expect([".env", "secrets.json", "passwd"].map(placeOf)).toEqual([undefined, undefined, undefined]);
  expect(placeOf("page.html")).toMatch(/page\.html:1$/);
  expect(placeIn("file://elsewhere/a%2Fb.ts:1")).toBeUndefined();
});
