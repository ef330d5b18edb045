import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { projectFiles, toolipsDependency } from "toolips/extensions";
import { expect, onTestFinished, test } from "vitest";

/** A project that has installed toolips, as its package.json and npm's record describe it. */
function installed(listed?: string, resolved?: string) {
  const host = mkdtempSync(join(tmpdir(), "project-"));
  onTestFinished(() => rmSync(host, { recursive: true }));
  const copy = join(host, "node_modules", "toolips");
  mkdirSync(copy, { recursive: true });
  writeFileSync(join(host, "toolips.tgz"), "");
  if (listed)
    writeFileSync(
      join(host, "package.json"),
      `\ufeff${JSON.stringify({ dependencies: { toolips: listed } })}`,
    );
  const lock = { packages: { "node_modules/toolips": { resolved } } };
  if (resolved) writeFileSync(join(host, "node_modules", ".package-lock.json"), JSON.stringify(lock));
  return toolipsDependency(copy).replace(host, "HOST");
}

test("a project depends on toolips the way this copy was obtained, and never by a bare version", () => {
  const commit = "git+https://example.test/toolips.git#0123abc";
  expect(toolipsDependency()).toBe(`file:${resolve(".")}`);
  expect(installed("file:toolips.tgz", "file:toolips.tgz")).toBe("file:HOST/toolips.tgz");
  expect(installed("./toolips.tgz")).toBe("file:HOST/toolips.tgz");
  expect(installed("git+https://example.test/toolips.git", commit)).toBe(commit);
  expect(installed("file:gone.tgz")).toBe("file:HOST/node_modules/toolips");
  expect(installed("^0.1.0")).toBe("file:HOST/node_modules/toolips");
  expect(installed()).toBe("file:HOST/node_modules/toolips");
});

test("a project's git ignores what the two kinds of build write", () => {
  const ignored = projectFiles({ name: "shop", files: {} })[".gitignore"].split("\n");
  expect(ignored).toEqual(expect.arrayContaining(["dist/", "site/"]));
});

test("projectFiles adds what is missing, and merges a package.json", () => {
  const own = JSON.stringify({
    dependencies: { toolips: "*", zod: "^4" },
    scripts: { seed: "node seed.js" },
  });
  const files = projectFiles({
    name: "My Café!",
    files: { "app.ts": "", "README.md": "Mine", "package.json": own },
  });
  expect(Object.keys(files).sort()).toEqual([
    ".gitignore",
    "README.md",
    "app.ts",
    "package.json",
    "tsconfig.json",
  ]);
  expect(files["README.md"]).toBe("Mine");
  expect(files[".gitignore"].split("\n")).toContain(".env");
  expect(JSON.parse(files["package.json"])).toMatchObject({
    name: "my-cafe",
    type: "module",
    scripts: { dev: "toolips dev app.ts", seed: "node seed.js" },
    dependencies: { toolips: toolipsDependency(), zod: "^4" },
  });
  expect(() => projectFiles({ name: "a", files: { "package.json": "[" } })).toThrow("must be a JSON object");
});
