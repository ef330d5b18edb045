import { jsxViews } from "./compile.mjs";

export const views = await jsxViews("hono/jsx");
export const toText = (node) => `${node.toString()}`;
