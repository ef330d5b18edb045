import { jsxViews } from "./compile.mjs";

export const views = await jsxViews("toolips");
export { render as toText } from "toolips";
