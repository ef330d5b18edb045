// Adds the playground to `dist`: its server, its bundled editor, and the sources that its gallery opens.
import { execSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";

const OUT = "dist/playground";

function licenceOf(folder) {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (!file) throw new Error(`${folder} is bundled into the playground, but has no licence file.`);
  return `${folder.replace(/^.*node_modules\//, "")}\n\n${readFileSync(join(folder, file), "utf8")}`;
}

export async function buildPlayground() {
  execSync("tsc -p tsconfig.playground.json", { stdio: "inherit" });
  const { bundleAssets } = await import(`../${OUT}/assets.js`);
  const { assets, packages } = await bundleAssets();
  const files = { ...assets, "LICENSES.txt": packages.map(licenceOf).join("\n\n") };
  mkdirSync(join(OUT, "assets"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(OUT, "assets", name), text);
  const filter = (path) => !/^(\.|node_modules$|package-lock\.json$)/.test(basename(path));
  for (const group of ["starters", "examples"]) {
    cpSync(join("playground", group), join(OUT, group), { recursive: true, filter });
  }
}
