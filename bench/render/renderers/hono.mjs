import { html } from "hono/html";
import { viewsWith } from "./tagged.mjs";

export const views = viewsWith(html);
export const toText = (escaped) => escaped.toString();
