import { viewsFor } from "./jsx.mjs";

export const views = await viewsFor("preact");
export { renderToString as toText } from "preact-render-to-string";
