import { viewsFor } from "./jsx.mjs";

export const views = await viewsFor("@kitajs/html", { needsSafe: true });
export const toText = (text) => text;
