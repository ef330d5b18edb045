import { rmSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { launch, project, root } from "../cli/support.ts";
import { ask } from "../extensions/support.ts";
import { addressesIn, textAt } from "./support.ts";

const source = (path) => JSON.stringify(pathToFileURL(`${root}/src/${path}`));
const app = {
  "app.js": `import { asset, body, div, island, link, route } from ${source("index.ts")};
    const chart = island(new URL("./chart.js", import.meta.url));
    // asset(new URL("./commented.css", import.meta.url))
    export const home = route("/", () =>
      body(link({ href: asset(new URL("./look.css", import.meta.url)) }), div({ island: chart(1) })));
    export const other = route("/other", () => link({ href: asset(new URL("./" + "other.css", import.meta.url)) }));`,
  "serve.js": `import { createRequire } from "node:module";
    import { route, start } from ${source("index.ts")};
    const loaded = () => Object.keys(createRequire(import.meta.url).cache).filter((path) => path.includes("mime-types"));
    const server = await start({ ...(await import("./app.js")), loaded: route("/loaded", loaded) }, { port: 0 });
    console.log(server.url);`,
  "workers.js": `import { start } from ${source("index.ts")};
    console.log((await start(new URL("./app.js", import.meta.url), { port: 0, workers: 2 })).url);`,
  "write.js": `import { fileURLToPath } from "node:url";
    import { writeAssets } from ${source("server/assets/building/write-assets.ts")};
    import "./app.js";
    await writeAssets("built", { modules: [fileURLToPath(new URL("./app.js", import.meta.url))] });`,
  "chart.js": 'export default () => import("./later.js");',
  "later.js": 'console.log("later");',
  "look.css": "p { color: teal }",
};

const node = (file, cwd, env?) =>
  launch(process.execPath, ["--import", import.meta.resolve("tsx"), file], cwd, env);

async function expectServed(page, base) {
  const [, sheet, island] = addressesIn(page);
  expect(await textAt(sheet, base)).toContain("teal");
  const [chunk] = /chunk\.\w+\.js/.exec(await textAt(island, base));
  expect(await textAt(chunk, new URL(island, base))).toContain("later");
}

test("a copy of the app in another place serves what the first has linked to, from a route that it never ran", async () => {
  const [one, other] = await Promise.all(
    [app, app].map((files) => node("serve.js", project(files).folder).url()),
  );
  await expectServed(await textAt(one), other);
});

test("each worker serves what one has linked to", async () => {
  const url = await node("workers.js", project(app).folder).url();
  const page = await textAt(url);
  // Each request has a connection of its own, and the workers take those in turn.
  const asked = [1, 2, 3, 4].flatMap(() => addressesIn(page).map((path) => ask(url, path, { agent: false })));
  expect((await Promise.all(asked)).map(({ status }) => status)).toEqual(Array(12).fill(200));
});

test("a process that is given built assets serves them without their sources", async () => {
  const { folder } = project(app);
  expect(await node("write.js", folder).ended).toMatchObject({ code: 0, stderr: "" });
  for (const name of ["chart.js", "later.js", "look.css"]) rmSync(`${folder}/${name}`);
  const runs = [0, 1].map(() => node("serve.js", folder, { TOOLIPS_ASSETS: "built" }));
  const [one, other] = await Promise.all(runs.map((run) => run.url()));
  await expectServed(await textAt(one), other);
  // All that builds is loaded together, and this package with it.
  expect(await textAt("/loaded", one)).toBe("[]");
  expect((await fetch(`${one}/other`)).status).toBe(500);
  await expect
    .poll(() => runs[0].stderr)
    .toMatch(/app\.js:\d+: The asset .*other\.css was not built with the app/);
});
