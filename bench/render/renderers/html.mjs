import { html, render } from "toolips";
import { viewsWith } from "./tagged.mjs";

export const views = viewsWith(html);
export const toText = render;
