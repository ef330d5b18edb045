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
