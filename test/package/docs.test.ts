import { execFile } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { afterAll, expect, test } from "vitest";
import { root } from "../cli/support.ts";
import "../support/built.ts";

const read = (path) => readFileSync(join(root, path), "utf8");
const pages = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

// The samples are a project of their own, which gets toolips as a user's would: built, through its exports.
const folder = mkdtempSync(join(tmpdir(), "samples-"));
afterAll(() => rmSync(folder, { recursive: true }));
mkdirSync(join(folder, "node_modules"));
symlinkSync(root, join(folder, "node_modules/toolips"), "junction");
for (const name of [
  "@types",
  "@opentelemetry",
  "vitest",
  "zod",
  "express",
  "fastify",
  "ioredis",
  "tsx",
  "highlight.js",
]) {
  symlinkSync(join(root, "node_modules", name), join(folder, "node_modules", name), "junction");
}
writeFileSync(join(folder, "package.json"), '{ "type": "module" }');

const samples = pages.flatMap((page) =>
  Array.from(
    read(page).matchAll(/^```(tsx?)( fragment)?\n(.*?)^```/gms),
    ({ 1: extension, 2: fragment, 3: code, index }) => {
      const line = read(page).slice(0, index).split("\n").length;
      const file = `${page.replace(/\W/g, "-")}-${line}.${extension}`;
      writeFileSync(join(folder, file), `${code}\nexport {};\n`);
      return { file, code, isWhole: !fragment && !/^declare /m.test(code) };
    },
  ),
);

const run = (...args) =>
  promisify(execFile)(process.execPath, args, { cwd: folder, timeout: 200_000 }).then(
    () => "",
    (error) => `${error.stdout}${error.stderr}` || error.message,
  );

test("every sample compiles", async () => {
  const compilerOptions = {
    strict: true,
    module: "nodenext",
    target: "es2022",
    lib: ["esnext", "dom", "dom.iterable"],
    types: ["node"],
    jsx: "react-jsx",
    jsxImportSource: "toolips",
    skipLibCheck: true,
    noEmit: true,
    allowImportingTsExtensions: true,
  };
  writeFileSync(
    join(folder, "tsconfig.json"),
    JSON.stringify({ compilerOptions, files: samples.map(({ file }) => file) }),
  );
  expect(samples.length).toBeGreaterThan(30);
  expect(await run(join(root, "node_modules/typescript/bin/tsc"), "-p", ".")).toBe("");
}, 240_000);

test("every whole program runs, and answers at each of its fixed GET routes", async () => {
  const programs = samples.filter(({ isWhole }) => isWhole).map(({ file }) => file);
  writeFileSync(
    join(folder, "all.mjs"),
    `import { start } from "toolips";
    for (const file of ${JSON.stringify(programs)}) {
      try {
        const app = await import("./" + file);
        if (!Object.values(app).flat().some((value) => value?.pattern)) continue;
        const server = await start(app, { port: 0 });
        for (const { method = "GET", host, path, hasParameters } of server.routes) {
          if (method !== "GET" || host || hasParameters || !path.startsWith("/")) continue;
          const response = await fetch(server.url + path, { redirect: "manual" });
          if (response.status >= 500) throw new Error(path + " answered " + response.status);
          await response.body?.cancel();
        }
        await server.stop({ deadline: 0 });
      } catch (error) {
        console.error(file, error.message);
        process.exitCode = 1;
      }
    }
    process.exit();`,
  );
  expect(programs.length).toBeGreaterThan(20);
  expect(await run("--import", "tsx", "all.mjs")).toBe("");
}, 240_000);

/** Where a page's links lead in the repository: a path, and the fragment if there is one. */
const linksOf = (page) =>
  Array.from(
    read(page)
      .replace(/```.*?```|`[^`\n]*`/gs, "")
      .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g),
    ([, path, fragment]) => ({ page, path: path ? join(dirname(page), path) : page, fragment }),
  );

/** The ids that GitHub gives to a page's headings. */
const headingsOf = (page) =>
  Array.from(
    read(page)
      .replace(/```.*?```/gs, "")
      .matchAll(/^#+ (.+)/gm),
    ([, text]) =>
      text
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
  );

test("every link between pages leads to a file, and to a heading that is there", () => {
  const isBroken = ({ path, fragment }) =>
    !existsSync(join(root, path)) || (fragment && !headingsOf(path).includes(fragment));
  expect(pages.flatMap(linksOf).filter(isBroken)).toEqual([]);
});

test("the manual's index lists every page", () => {
  const index = "docs/README.md";
  const listed = linksOf(index).map(({ path }) => path);
  const others = pages.filter((page) => page !== index && page !== "README.md");
  expect(others.filter((page) => !listed.includes(join(page)))).toEqual([]);
});
