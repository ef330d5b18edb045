import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Draft } from "../../playground/draft.ts";
import { pathFault } from "../../playground/files.ts";
import { installAdvice } from "../../playground/run/packages.ts";
import { Sketches } from "../../playground/sketches.ts";
import { scratchFolder } from "./scratch.ts";

const fixture = readFileSync(new URL("fixtures/sketch-v1.json", import.meta.url), "utf8");

function shelfWith(content) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "menu.json"), content);
  return Object.assign(new Sketches(folder), { folder });
}

test.for([
  ["as written", Buffer.from(fixture)],
  ["with a byte-order mark and CRLF", Buffer.from(`\ufeff${fixture.replaceAll("\n", "\r\n")}`)],
  ["in UTF-16", Buffer.from(`\ufeff${fixture}`, "utf16le")],
  ["in big-endian UTF-16", Buffer.from(fixture, "utf16le").swap16()],
])("a version 1 sketch reads the same %s", ([, bytes]) => {
  expect(shelfWith(bytes).read("menu")).toEqual({ name: "Café menu", files: JSON.parse(fixture).files });
});

test.for([
  ["UNKNOWN_VERSION", fixture.replace('"version": 1', '"version": 2')],
  ["UNKNOWN_VERSION", "null"],
  ["BAD_SKETCH", fixture.slice(0, 80)],
  ["BAD_SKETCH", fixture.replace('"app.ts"', '"main.ts"')],
  ["BAD_SKETCH", fixture.replace('"pages/menu.html"', '"../menu.html"')],
  ["BAD_ENCODING", Buffer.from(fixture, "latin1")],
])("a file that is no sketch is listed, and refused with %s", ([code, content]) => {
  const sketches = shelfWith(content);
  expect(() => sketches.read("menu")).toThrow(expect.objectContaining({ code }));
  expect(sketches.list()).toMatchObject([{ id: "menu", fault: expect.stringContaining("menu.json") }]);
});

test("two tabs that edit one sketch each keep their version", () => {
  const sketches = shelfWith(fixture);
  const drafts = ["first", "second"].map((text) => {
    const draft = new Draft(sketches, { sketch: "menu" });
    draft.files["app.ts"] = text;
    return draft;
  });
  expect([...drafts, ...drafts].map((draft) => draft.save())).toEqual([false, true, false, false]);
  expect(drafts.map(({ id }) => sketches.read(id).files["app.ts"])).toEqual(["first", "second"]);
  expect(readdirSync(sketches.folder)).toHaveLength(2);
});

test("a save that fails says so and keeps the text", () => {
  const draft = new Draft(new Sketches(join(shelfWith("").folder, "menu.json")), { example: "blank" });
  draft.save();
  expect(draft).toMatchObject({ id: undefined, fault: expect.stringContaining("could not be saved") });
});

test("a deleted sketch can be brought back", () => {
  const sketches = shelfWith(fixture);
  const undo = sketches.remove("menu");
  expect(sketches.list()).toEqual([]);
  undo();
  expect(sketches.list()).toMatchObject([{ name: "Café menu" }]);
});

test("a file's path stays inside the sketch and clashes with no other", () => {
  const bad = [
    "",
    "/a",
    "../a",
    "a/../b",
    "a\\b",
    ".env",
    "node_modules/a",
    "__proto__",
    "APP.ts",
    "app.ts/a",
    "lib",
  ];
  const good = ["página.html", "lib/b.ts", "a b.md"];
  expect([...bad, ...good].filter((path) => !pathFault(path, ["app.ts", "lib/a.ts"]))).toEqual(good);
});

test("the advice for a missing package names the version that the sketch asks for", () => {
  expect(installAdvice("db", '{ "dependencies": { "db": "^12.1.0" } }')).toContain(
    'npm install "db@^12.1.0" in',
  );
  expect(installAdvice("db", "{ half")).toContain("npm install db in");
});

test("one command installs all that a sketch's package.json lists and that is missing", () => {
  const manifest = {
    dependencies: {
      charts: "^4.1.0",
      db: "^12.1.0",
      esbuild: "^0.28.0",
      toolips: "^0.1.0",
      "a; b": "1",
      far: "file:a b",
    },
    devDependencies: { "@types/db": "^9.0.0" },
  };
  expect(installAdvice("db", JSON.stringify(manifest))).toContain(
    'npm install "db@^12.1.0" "charts@^4.1.0" "@types/db@^9.0.0" in',
  );
});
