// Packs the spare packages into one compressed file, which playground/run/spares.ts reads.
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, constants } from "node:zlib";

/** What runs, its types and its licence. */
const KEPT = /\.([cm]?js|d\.[cm]?ts|json)$|^licen[cs]e/i;

/** Takes the exports of that module. The packages' own dependencies go along. */
export function packSpares({ SPARES, SPARES_FILE }) {
  const texts = {};
  const places = new Set(SPARES);
  for (const place of places) {
    const folder = join("node_modules", place);
    for (const path of readdirSync(folder, { recursive: true }).sort()) {
      if (!KEPT.test(path) || path.includes("node_modules") || !statSync(join(folder, path)).isFile())
        continue;
      texts[`${place}/${path.replaceAll("\\", "/")}`] = readFileSync(join(folder, path), "utf8");
    }
    for (const name of Object.keys(JSON.parse(texts[`${place}/package.json`]).dependencies ?? {}))
      places.add(existsSync(join(folder, "node_modules", name)) ? `${place}/node_modules/${name}` : name);
  }
  // A wide window lets a package's second build cost next to nothing.
  const params = { [constants.BROTLI_PARAM_QUALITY]: 9, [constants.BROTLI_PARAM_LGWIN]: 24 };
  writeFileSync(SPARES_FILE, brotliCompressSync(JSON.stringify(texts), { params }));
}
