// Svelte 5, by its own compiler, for the server and without its checks for development.
import { compile } from "svelte/compiler";
import { render } from "svelte/server";
import { compiledPages } from "./compile.mjs";

const options = { generate: "server", dev: false, runes: true };
const pages = await compiledPages(
  "svelte",
  (source, filename) => compile(source, { ...options, filename }).js.code,
);

export const views = Object.fromEntries(
  Object.entries(pages).map(([name, page]) => [name, (data) => render(page, { props: { data } })]),
);
export const toText = ({ body }) => body;
