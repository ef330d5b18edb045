import { docRoute } from "toolips";

export const docs = [
  docRoute("toolips"), // at /docs/toolips
  docRoute(new URL("./shop.ts", import.meta.url)), // at /docs/shop
];
