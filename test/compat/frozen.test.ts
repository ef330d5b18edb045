import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join, sep } from "node:path";
import { expect, test } from "vitest";
import { frozen } from "./project.ts";
import { describeWithRelease, released } from "./released.ts";

const digest = (content) => createHash("sha256").update(content).digest("hex");

/** The digest of each file below a folder, by its path. */
function digestsIn(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter(
    (path) => !/node_modules|(^|[\\/])\./.test(path) && statSync(join(folder, path)).isFile(),
  );
  return Object.fromEntries(
    paths.map((path) => [path.replaceAll(sep, "/"), digest(readFileSync(join(folder, path)))]),
  );
}

test("no frozen file has been changed, added or removed", () => {
  const lines = readFileSync(`${frozen}.sha256`, "utf8").trim().split("\n");
  expect(digestsIn(frozen), "Put the files back, and mend toolips instead").toEqual(
    Object.fromEntries(lines.map((line) => line.split("  ").reverse())),
  );
});

describeWithRelease("the frozen copies", () => {
  test("are the release's examples", () => {
    const { "admin/package-lock.json": _, ...examples } = digestsIn(join(released, "playground/examples"));
    expect(digestsIn(join(frozen, "examples"))).toEqual(examples);
  });

  test("are the samples of the release's manual", () => {
    const pages = readdirSync(join(released, "docs")).filter((name) => name.endsWith(".md"));
    const samples = ["README.md", ...pages.map((name) => `docs/${name}`)].flatMap((page) =>
      Array.from(
        readFileSync(join(released, page), "utf8").matchAll(/^```ts.*\n([\s\S]*?)^```/gm),
        ([, code], at) => [`${basename(page, ".md").toLowerCase()}-${at + 1}.ts`, digest(code)],
      ),
    );
    expect(digestsIn(join(frozen, "manual"))).toEqual(Object.fromEntries(samples));
  });
});
