// A file with blocks: each page is one file with its loops inside. A block cannot call itself, so there is no tree.
import { File } from "toolips";

const [table, cards, posts, form, dashboard, article] = "table cards posts form dashboard article"
  .split(" ")
  .map((name) => new File(new URL(`../files/blocks/${name}.html`, import.meta.url)));

export const views = {
  table: (rows) => table.interpolate({ rows }),
  cards: (all) => cards.interpolate({ cards: all }),
  unicode: (all) => posts.interpolate({ posts: all }),
  form: (guests) => form.interpolate({ guests }),
  dashboard: (page) => dashboard.interpolate(page),
  article: (page) => article.interpolate(page),
};

export { render as toText } from "toolips";
