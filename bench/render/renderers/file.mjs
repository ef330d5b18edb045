// Files without blocks: each row, card and node is a call of `interpolate`. Pages with conditions need blocks.
import { File, render } from "toolips";

const [row, table, tag, card, main, node, post, hello] = "row table tag card main node post hello"
  .split(" ")
  .map((name) => new File(new URL(`../files/${name}.html`, import.meta.url)));

const fillCard = ({ url, image, title, summary, price, tags }) =>
  card.interpolate({
    url,
    image,
    title,
    summary,
    price,
    tags: tags.map((text) => tag.interpolate({ text })),
  });

const fillNode = ({ label, children }) => node.interpolate({ label, children: children.map(fillNode) });

export const views = {
  table: (rows) => table.interpolate({ rows: rows.map((one) => row.interpolate(one)) }),
  cards: (cards) => main.interpolate({ content: cards.map(fillCard) }),
  tree: fillNode,
  unicode: (posts) => main.interpolate({ content: posts.map((one) => post.interpolate(one)) }),
  hello: (who) => hello.interpolate({ who }),
};

export const toText = render;
