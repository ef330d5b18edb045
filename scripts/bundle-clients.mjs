// Bundles each browser client into a module that exports it as a string, so that the package
// reads no file to serve it and `toolips/components` needs nothing from Node.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const inRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

async function bundle(folder) {
  const { outputFiles } = await build({
    entryPoints: [inRoot(`${folder}/client/main.ts`)],
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2021",
    write: false,
  });
  const [{ text, hash }] = outputFiles;
  const code = `export const source: string = ${JSON.stringify(text.trim())};
export const hash: string = ${JSON.stringify(Buffer.from(hash, "base64").toString("hex"))};
`;
  const file = inRoot(`${folder}/client.generated.ts`);
  if (!existsSync(file) || readFileSync(file, "utf8") !== code) writeFileSync(file, code);
}

export async function bundleClients() {
  await Promise.all(["src/components", "src/session"].map(bundle));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await bundleClients();
