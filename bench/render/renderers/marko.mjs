// Marko 6, by its own compiler, optimized for the server.
import { compileSync } from "@marko/compiler";
import * as translator from "marko/translator";
import { compiledPages } from "./compile.mjs";

const options = { output: "html", optimize: true, translator };
const pages = await compiledPages("marko", (source, path) => compileSync(source, path, options).code);

export const views = Object.fromEntries(
  Object.entries(pages).map(([name, page]) => [name, (data) => page.render({ data })]),
);
export const toText = (rendered) => rendered.toString();
