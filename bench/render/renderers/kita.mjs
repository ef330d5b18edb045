import { jsxViews } from "./compile.mjs";

export const views = await jsxViews("@kitajs/html", (source) => source.replaceAll("htmlFor=", "for="));
export const toText = (text) => text;
