// Adds the playground to `dist`: its server, its bundled editor, and the sources that its gallery opens.
import { execSync } from "node:child_process";
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { bundleDependency, licenceOf } from "./built-in-packages.mjs";
import { packSpares } from "./pack-spares.mjs";

const OUT = "dist/playground";

export async function buildPlayground() {
  execSync("tsc -p tsconfig.playground.json", { stdio: "inherit" });
  const { bundleAssets } = await import(`../${OUT}/assets.js`);
  const { assets, packages } = await bundleAssets();
  const files = { ...assets, "LICENSES.txt": packages.map(licenceOf).join("\n\n") };
  mkdirSync(join(OUT, "assets"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(OUT, "assets", name), text);
  await bundleDependency('export { zipSync } from "fflate";', join(OUT, "zip.js"));
  packSpares(await import(`../${OUT}/run/spares.js`));
  const filter = (path) => !/^(\.|node_modules$|package-lock\.json$)/.test(basename(path));
  for (const group of ["starters", "tutorial", "examples"]) {
    cpSync(join("playground", group), join(OUT, group), { recursive: true, filter });
  }
}
