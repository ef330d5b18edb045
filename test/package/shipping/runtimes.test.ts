import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import { describe, expect, onTestFinished, test } from "vitest";
import { launch, root } from "../../cli/support.ts";
import { expectShop, formWith, shop } from "./shop.ts";

const modules = join(root, "test/runtimes/node_modules");

/** The program in a maker's package for this system. The install scripts, which would link it, have not run. */
function program(scope, path) {
  const names = existsSync(join(modules, scope)) ? readdirSync(join(modules, scope)).sort() : [];
  const file = path + (process.platform === "win32" ? ".exe" : "");
  return names.map((name) => join(modules, scope, name, file)).find(existsSync);
}

/** A suite that needs a runtime. Without it, it says so and is skipped, or with `CI=true`, fails. */
function describeOn(name, installed, suite) {
  const why = `${name} is not installed. Run: npm ci --ignore-scripts --prefix test/runtimes`;
  if (installed) describe(`on ${name}`, suite);
  else if (process.env.CI === "true") test(`on ${name}`, () => expect.fail(why));
  else {
    process.stderr.write(`Skipped: ${why}\n`);
    describe.skip(`on ${name}`, suite);
  }
}

const edge = readFileSync(join(import.meta.dirname, "fixtures/edge.ts"), "utf8");

/** Uses every route of `fixtures/edge.ts`. */
async function expectDispatch(url) {
  const get = (path, init) => fetch(url + path, { redirect: "manual", ...init });
  const summary = async (response) => [response.status, await response.text()];
  for (const encoding of ["identity", "gzip"]) {
    const page = await get("/markdown", { headers: { "accept-encoding": encoding } });
    expect(await page.text()).toContain("<h1>Hi <em>there</em></h1>");
  }
  expect(await summary(await get("/markdown", { method: "HEAD" }))).toEqual([200, ""]);
  const posted = await get("/json", { method: "POST", body: '["é"]' });
  expect(await posted.json()).toEqual({ got: ["é"], ip: "192.0.2.7", secure: false, who: "me" });
  expect((await get("/json", { method: "POST", body: "1".repeat(2000) })).status).toBe(413);
  // In one piece, so that the file begins inside a chunk.
  const form = new Request(url, formWith("sent"));
  const whole = { method: "POST", headers: form.headers, body: await form.arrayBuffer() };
  expect(await summary(await get("/form", whole))).toEqual([200, "sent"]);
  const moved = await get("/cookies", { headers: { cookie: "given=1" } });
  expect([moved.status, moved.headers.get("location")]).toEqual([302, "/markdown"]);
  expect(moved.headers.getSetCookie().map((line) => line.split(";")[0])).toEqual(["a=1", "b=2"]);
  expect(await (await get("/stream")).text()).toHaveLength(300_000);
  expect(await summary(await get("/leave"))).toEqual([200, "left"]);
  const raw = await get("/raw");
  expect([raw.headers.get("x-kind"), ...(await summary(raw))]).toEqual(["raw", 201, "made"]);
  expect(await summary(await get("/response"))).toEqual([202, "passed"]);
  expect(await summary(await get("/refused"))).toEqual([403, expect.stringContaining("Members only.")]);
  expect((await get("/nowhere")).status).toBe(404);
}

const options = '{ hostname: "127.0.0.1", port: 0 }';
const RUNTIMES = [
  [
    "Bun",
    program("@oven", "bin/bun"),
    ["--no-install"],
    `console.log(Bun.serve({ ...${options}, ...app }).url.origin)`,
  ],
  [
    "Deno",
    program("@deno", "deno"),
    ["run", "--allow-all", "--cached-only", "--node-modules-dir=manual", "--quiet"],
    `Deno.serve({ ...${options}, onListen: ({ port }) => console.log("http://127.0.0.1:" + port) }, app.fetch)`,
  ],
];

for (const [name, path, flags, serve] of RUNTIMES) {
  const start = (folder) => {
    const env = {
      DO_NOT_TRACK: "1",
      DENO_NO_UPDATE_CHECK: "1",
      DENO_DIR: join(folder, ".deno"),
      NO_COLOR: "1",
    };
    return launch(path, [...flags, "main.ts"], folder, env).url();
  };
  describeOn(name, path, () => {
    test("a live page takes clicks and uploads, and the other routes answer", async () => {
      await expectShop(await start(shop()));
    });

    test("server.dispatch answers for the runtime's own server", async () => {
      await expectDispatch(
        await start(shop({ "edge.ts": edge, "main.ts": `import app from "./edge.ts"; ${serve};` })),
      );
    });
  });
}

describeOn("workerd", existsSync(join(modules, "miniflare")), () => {
  test.each(["2025-09-15", "2026-04-01"])(
    "markdown and server.dispatch work as of %s",
    async (compatibilityDate) => {
      const entryPoints = [join(shop({ "edge.ts": edge }), "edge.ts")];
      const { outputFiles } = await build({
        entryPoints,
        bundle: true,
        platform: "node",
        format: "esm",
        write: false,
      });
      const { Miniflare } = createRequire(join(modules, "any.js"))("miniflare");
      const workerd = new Miniflare({
        modules: [{ type: "ESModule", path: "edge.mjs", contents: outputFiles[0].text }],
        compatibilityDate,
        compatibilityFlags: ["nodejs_compat"],
        cf: false,
        outboundService: () => expect.fail("The worker made a request of its own."),
      });
      onTestFinished(() => workerd.dispose());
      await expectDispatch((await workerd.ready).origin);
    },
  );
});
