import { viewsFor } from "./jsx.mjs";

export const views = await viewsFor("react");
export { renderToStaticMarkup as toText } from "react-dom/server";
