import { jsxViews } from "./compile.mjs";

export const views = await jsxViews("react");
export { renderToStaticMarkup as toText } from "react-dom/server";
