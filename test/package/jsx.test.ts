// These run the built package, as a user's project would.
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { projectFiles } from "toolips";
import { expect, test } from "vitest";
import { launch, project, root } from "../cli/support.ts";
import "../support/built.ts";
import { wire } from "../support/wire.ts";

function installed(files) {
  const made = project(files);
  mkdirSync(join(made.folder, "node_modules"));
  symlinkSync(root, join(made.folder, "node_modules/toolips"), "junction");
  const run = (...args) => launch(process.execPath, [join(root, "dist/cli/bin.js"), ...args], made.folder);
  return { ...made, run };
}

const textAt = async (url) => (await fetch(url)).text();
const written = projectFiles({ name: "shop", files: { "app.tsx": "" } });
const site = `import { route } from "toolips";
const spread = { title: "t" };
const Name = () => "<Ada>";
export const home = route("/", () => <><p {...spread} key="k"><Name /></p></>);`;
const SHOWN = '<p title="t">&lt;Ada&gt;</p>';

test("a project that starts at app.tsx has scripts for it", () => {
  expect(JSON.parse(written["package.json"]).scripts.dev).toBe("toolips dev app.tsx");
});

test.each([
  ["no tsconfig", {}],
  ["no tsconfig, in a CommonJS package", { "package.json": "{}" }],
  ["a tsconfig that says nothing of JSX", { "tsconfig.json": '{ "compilerOptions": { "strict": true } }' }],
  ["the tsconfig of toolips new", { "tsconfig.json": written["tsconfig.json"] }],
])("app.tsx is found and built with %s", async (_, files) => {
  const { folder, run } = installed({ "app.tsx": site, ...files });
  expect(await run("build", "--out", "site").ended).toMatchObject({ code: 0, stderr: "" });
  expect(readFileSync(join(folder, "site/index.html"), "utf8")).toContain(SHOWN);
});

test("a file that brings its own React keeps it", async () => {
  const { run } = installed({
    "react.ts": "export default { createElement: (tag: string) => 'own ' + tag };",
    "app.tsx": `import { route } from "toolips"; import React from "./react.ts";
      export const home = route("/" + (<p />).replace(" ", "-"), "");`,
  });
  expect((await run("routes").ended).stdout).toContain("/own-p");
});

test.each(['{ "type": "module" }', "{}"])(
  "workers and jobs run JSX with no tsconfig, in the package %s",
  async (manifest) => {
    const { run } = installed({
      "package.json": manifest,
      "work.tsx": "export const bold = (text: string) => String(<><b>{text}</b></>);",
      "app.tsx": `import { Jobs, listener, route, Session } from "toolips";
      export const session = new Session();
      export const jobs = new Jobs(new URL("./work.tsx", import.meta.url), { threads: 1 });
      const work = listener(async (cm) => cm.setText("more", await jobs.run("bold", ["a"])));
      export const home = route("/", () => <body><button id="more" onClick={work} /></body>);`,
    });
    const page = await wire(await run("start", "--port", "0", "--workers", "2").url());
    expect(await page.ask("more")).toEqual([["text", "more", "<b>a</b>"]]);
  },
);

test("dev waits for a missing .tsx file, follows its edits and names the line of its mistake", async () => {
  const { run, write } = installed({
    "app.tsx": `import { route } from "toolips"; import { Part } from "./part.js";
      export const home = route("/", () => <main><Part /></main>);`,
  });
  const dev = run("dev", "--port", "0");
  const url = await dev.url();
  await expect.poll(() => dev.stderr).toContain("Cannot find module");
  write("part.tsx", "export const Part = () => <p>Found</p>;");
  await expect.poll(() => textAt(url)).toContain("<p>Found</p>");
  write("part.tsx", "export const Part = () => null;\n\n<br>text</br>;");
  await expect.poll(() => dev.stderr).toMatch(/part\.tsx:3: <br> can have no text/);
});

test.each([false, true])("esbuild compiles JSX by the tsconfig, with jsxDev %s", async (jsxDev) => {
  const { folder } = installed({
    "tsconfig.json": written["tsconfig.json"].replace("react-jsx", jsxDev ? "react-jsxdev" : "react-jsx"),
    "app.tsx": 'const spread = {}; console.log(String(<><i {...spread} key="k" /><b key="k">a</b></>));',
  });
  await build({ absWorkingDir: folder, entryPoints: ["app.tsx"], outfile: "out.js", format: "esm" });
  expect((await launch(process.execPath, ["out.js"], folder).ended).stdout).toBe("<i></i><b>a</b>\n");
});
