import { jsxViews } from "./compile.mjs";

export const views = await jsxViews("preact");
export { renderToString as toText } from "preact-render-to-string";
