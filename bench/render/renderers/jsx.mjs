import { readFileSync } from "node:fs";
import { stop, transform } from "esbuild";

/** The pages, compiled for the JSX runtime of a package. */
export async function viewsFor(name, { needsSafe = false } = {}) {
  const source = readFileSync(new URL("pages.jsx", import.meta.url), "utf8");
  const options = { loader: "jsx", jsx: "automatic", jsxImportSource: name };
  const { code } = await transform(needsSafe ? source : source.replaceAll(" safe>", ">"), options);
  await stop();
  const runtime = `${name}/jsx-runtime`;
  const linked = code.replace(`"${runtime}"`, JSON.stringify(import.meta.resolve(runtime)));
  return (await import(`data:text/javascript,${encodeURIComponent(linked)}`)).views;
}
