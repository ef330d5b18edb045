import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build as esbuild } from "esbuild";
import { build as vite } from "vite";
import { describe, expect, test } from "vitest";
import { launch } from "../../cli/support.ts";
import "../../support/built.ts";
import { shop, uninstall } from "./shop.ts";

const BUNDLERS = {
  async esbuild(folder) {
    const options = { bundle: true, minify: true, platform: "node", format: "esm" };
    const { warnings } = await esbuild({
      ...options,
      absWorkingDir: folder,
      entryPoints: ["main.ts"],
      outfile: "out.mjs",
    });
    expect(warnings).toEqual([]);
  },
  async Vite(folder) {
    const rolldownOptions = { output: { entryFileNames: "out.mjs", codeSplitting: false } };
    const build = {
      ssr: "main.ts",
      minify: true,
      outDir: ".",
      emptyOutDir: false,
      copyPublicDir: false,
      rolldownOptions,
    };
    await vite({ root: folder, configFile: false, logLevel: "error", ssr: { noExternal: true }, build });
  },
};

describe.each(Object.keys(BUNDLERS))("bundled by %s", (bundler) => {
  async function run(main) {
    const folder = shop({ "main.ts": main });
    await BUNDLERS[bundler](folder);
    uninstall(folder);
    const { stdout, stderr } = await launch(process.execPath, ["out.mjs"], folder).ended;
    expect(stderr).toBe("");
    return { stdout, size: gzipSync(readFileSync(join(folder, "out.mjs"))).length };
  }

  test.each(["toolips", "toolips/components"])(
    "div and render from %s take 25 kB gzipped at most",
    async (entry) => {
      const { stdout, size } = await run(
        `import { div, render } from "${entry}"; console.log(render(div("a", { title: "<" }, div({ text: "1 & 2" }))));`,
      );
      expect(stdout).toBe('<div id="a" title="&lt;"><div>1 &amp; 2</div></div>\n');
      expect(size).toBeLessThanOrEqual(25_000);
    },
  );

  test.each([
    ["element", "toolips", 'element("html", part)'],
    ["Component", "toolips", 'new Component("html", part)'],
    ["htmlDocument", "toolips", "htmlDocument({}, part)"],
    ["raw", "toolips", 'raw("<!doctype html>"), part'],
    ["html", "toolips", `html\`<html>\${part}</html>\``],
    ["jsx", "toolips/jsx-runtime", 'jsx("html", { children: part })'],
  ])(
    "a document that is made with %s alone gets the script for its client callbacks",
    async (name, entry, made) => {
      const { stdout } =
        await run(`import { body, render } from "toolips"; import { ${name} } from "${entry}";
      const part = body("a").onClient("click", (cl) => cl.setText("a", "b"));
      console.log(render(${made}));`);
      expect(stdout).toMatch(/<script [^>]*>.*addEventListener/s);
    },
  );

  test("so does a page that a server makes of builders alone", async () => {
    const { stdout } = await run(`import { div, route, start } from "toolips";
      const part = div("a").onClient("click", (cl) => cl.setText("a", "b"));
      const server = await start([route("/", () => part)], { port: 0 });
      const [, src] = /<script [^>]*src="(.*?)"/.exec(await (await fetch(server.url)).text());
      console.log(await (await fetch(server.url + src)).text());
      await server.stop();`);
    expect(stdout).toContain("addEventListener");
  });
});
