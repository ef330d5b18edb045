import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build as esbuild } from "esbuild";
import { build as vite } from "vite";
import { expect, test } from "vitest";
import { launch, root } from "../../cli/support.ts";
import { dist } from "../../support/built.ts";
import { PLAIN_PACKAGES } from "../../support/bundling.ts";
import { describeWithRedis, startRedis } from "../../support/redis.ts";
import { expectShop, formWith, shop, uninstall } from "./shop.ts";

const withEsbuild = (options) => async (folder, file) => {
  const outfile = join(folder, file);
  const common = { bundle: true, platform: "node", logLevel: "error" };
  await esbuild({ ...common, entryPoints: [join(folder, "main.ts")], outfile, ...options });
};

const withVite = (output) => async (folder, file) => {
  const rolldownOptions = { output: { entryFileNames: file, ...output } };
  const build = { ssr: "main.ts", outDir: ".", emptyOutDir: false, copyPublicDir: false, rolldownOptions };
  await vite({ root: folder, configFile: false, logLevel: "error", ssr: { noExternal: true }, build });
};

const asModule = withEsbuild({ format: "esm" });

/** Bundles a project's main.ts, takes its packages away, and runs the bundle. */
async function run(folder, bundle = asModule, file = "out.mjs", env = {}) {
  await bundle(folder, file);
  uninstall(folder);
  return launch(process.execPath, [file], folder, { NODE_PATH: "", ...env });
}

test.each([
  ["esbuild, as a module", asModule, "out.mjs"],
  ["esbuild, as a minified module", withEsbuild({ format: "esm", minify: true }), "out.mjs"],
  ["esbuild, as CommonJS", withEsbuild({}), "out.cjs"],
  ["esbuild, as minified CommonJS", withEsbuild({ minify: true }), "out.cjs"],
  [
    "esbuild, with the stub for an addon that Vite 7 makes",
    withEsbuild({ alias: { bufferutil: "node:os" } }),
    "out.cjs",
  ],
  ["Vite, in chunks", withVite({}), "out.mjs"],
  ["Vite, as one file", withVite({ codeSplitting: false }), "out.mjs"],
])("an app bundled by %s runs with no node_modules", async (_, bundle, file) => {
  const server = await run(shop(), bundle, file);
  await expectShop(await server.url());
  expect(server.stderr).toBe("");
});

test("every package that toolips imports, or loads on first use, loads from a bundle", async () => {
  const loaders = readdirSync(join(dist, "packages")).map((file) => join(dist, "packages", file));
  const imports = (names) => `await Promise.all([${names.map((name) => `import(${JSON.stringify(name)})`)}])`;
  const main = `import { onFirstUse } from ${JSON.stringify(join(root, "src/base/first-use.ts"))};
    ${imports(["toolips", "toolips/redis", ...PLAIN_PACKAGES])};
    for (const { default: loaders } of ${imports(loaders)})
      for (const [name, load] of Object.entries(loaders)) console.log(onFirstUse(name, load)() && name);
    console.log(typeof globalThis.require);`;
  const bundle = withEsbuild({ format: "esm", nodePaths: [join(root, "node_modules")] });
  const { code, stdout, stderr } = await (await run(shop({ "main.ts": main }), bundle)).ended;
  expect([code, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/^ws$.*^undefined$/ms);
});

test("a package that is missing is the server's fault, and the visitor learns no path", async () => {
  const folder = shop({
    "app.ts": `import { route } from "toolips";
      export const routes = [route("/form", (c) => c.form()), route("/text", (c) => c.text())];`,
  });
  const external = ["*busboy.cjs", "content-type"];
  const server = await run(folder, withEsbuild({ external }), "out.cjs");
  const url = await server.url();
  const typed = { method: "POST", body: "a", headers: { "content-type": "text/plain; charset=latin1" } };
  for (const response of [await fetch(`${url}/form`, formWith("a")), await fetch(`${url}/text`, typed)]) {
    expect(response.status).toBe(500);
    expect(await response.text()).not.toMatch(/out\.cjs|busboy/);
  }
  await expect.poll(() => server.stderr).toContain("could not load the package @fastify/busboy");
});

test.each([
  ["Jobs", "esm", 'start([new Jobs("prices.ts"), route("/", "")], { port: 0 })'],
  ["Jobs", "cjs", 'new Jobs("prices.ts").run("priceOf", ["a"])'],
  ["Workers", "esm", 'start(new URL("./app.ts", import.meta.url), { port: 0, workers: 1 })'],
  ["Workers", "cjs", 'start(new URL("file:///app.ts"), { port: 0, workers: 1 })'],
])("%s, which need files of their own, say what to do in a bundle (%s)", async (what, format, call) => {
  const main = `import { Jobs, route, start } from "toolips"; ${call}.catch((error) => console.log(error.message));`;
  const program = await run(
    shop({ "main.ts": main }),
    withEsbuild({ format }),
    `out.${format === "esm" ? "m" : "c"}js`,
  );
  expect((await program.ended).stdout).toMatch(new RegExp(`^${what} need files.*toolips build --server`));
});

test("a bundle serves an asset that needs no compiler, and says what to do about one that does", async () => {
  const app = `import { asset, route } from "toolips";
    export const routes = ["public/hello.txt", "look.css"].map((path) => route("/" + path, (c) => c.redirect(asset(path))));`;
  const server = await run(shop({ "app.ts": app, "look.css": "p { color: red }" }));
  const url = await server.url();
  expect(await (await fetch(`${url}/public/hello.txt`)).text()).toBe("Hello");
  const failed = await fetch(`${url}/look.css`);
  expect([failed.status, await failed.text()]).toEqual([500, expect.not.stringContaining("look.css")]);
  await expect.poll(() => server.stderr).toMatch(/package esbuild.*toolips build --server/);
});

describeWithRedis("a bundle with a RedisStore", () => {
  test("holds ioredis, which one without a RedisStore does not", async ({ onTestFinished }) => {
    const redis = await startRedis();
    onTestFinished(redis.kill);
    const folder = shop();
    await asModule(folder, "plain.mjs");
    expect(readFileSync(join(folder, "plain.mjs"), "utf8")).not.toContain("node_modules/ioredis");
    const app = readFileSync(join(folder, "app.ts"), "utf8").replace(
      "Session()",
      `Session({ store: new RedisStore("${redis.url}") })`,
    );
    writeFileSync(join(folder, "app.ts"), `import { RedisStore } from "toolips/redis";\n${app}`);
    const server = await run(folder);
    await expectShop(await server.url());
    expect(server.stderr).toBe("");
  });
});
