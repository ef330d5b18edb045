// A file with blocks: each page is one file with its loops inside. A block cannot call itself, so the tree has none.
import { File } from "toolips";
import { views as withoutBlocks } from "./file.mjs";

const [table, cards, posts] = ["table", "cards", "posts"].map(
  (name) => new File(new URL(`../files/blocks/${name}.html`, import.meta.url)),
);

export const views = {
  ...withoutBlocks,
  table: (rows) => table.interpolate({ rows }),
  cards: (all) => cards.interpolate({ cards: all }),
  unicode: (all) => posts.interpolate({ posts: all }),
};

export { toText } from "./file.mjs";
