import { a, article, div, h1, h2, img, li, main, p, render, span, table, tbody, td, tr, ul } from "toolips";

const row = ({ id, kind, name, city, note }) =>
  tr({ class: kind }, td({ text: id }), td({ text: name }), td({ text: city }), td({ text: note }));

const card = ({ url, image, title, summary, price, tags }) =>
  article(
    { class: "card" },
    img({ src: image, alt: title, loading: "lazy" }),
    h2(a({ href: url, text: title })),
    p({ class: "summary", text: summary }),
    span({ class: "price", text: price }),
    ul(
      { class: "tags" },
      tags.map((tag) => li({ text: tag })),
    ),
  );

const node = ({ label, children }) => div({ class: "node" }, span({ text: label }), children.map(node));

const post = ({ title, author, text }) =>
  article(h2({ text: title }), p({ class: "author", text: author }), p({ text }));

export const views = {
  table: (rows) => table(tbody(rows.map(row))),
  cards: (cards) => main(cards.map(card)),
  tree: node,
  unicode: (posts) => main(posts.map(post)),
  hello: (who) => h1({ text: `Hello, ${who}` }),
};

export const toText = render;
