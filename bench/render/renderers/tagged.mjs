// The pages as tagged templates, for any `html` tag.

export function viewsWith(html) {
  const row = ({ id, kind, name, city, note }) =>
    html`<tr class="${kind}"><td>${id}</td><td>${name}</td><td>${city}</td><td>${note}</td></tr>`;

  const tag = (text) => html`<li>${text}</li>`;

  const card = ({ url, image, title, summary, price, tags }) =>
    html`<article class="card"><img src="${image}" alt="${title}" loading="lazy"><h2><a href="${url}">${title}</a></h2><p class="summary">${summary}</p><span class="price">${price}</span><ul class="tags">${tags.map(tag)}</ul></article>`;

  const node = ({ label, children }) =>
    html`<div class="node"><span>${label}</span>${children.map(node)}</div>`;

  const post = ({ title, author, text }) =>
    html`<article><h2>${title}</h2><p class="author">${author}</p><p>${text}</p></article>`;

  return {
    table: (rows) => html`<table><tbody>${rows.map(row)}</tbody></table>`,
    cards: (cards) => html`<main>${cards.map(card)}</main>`,
    tree: node,
    unicode: (posts) => html`<main>${posts.map(post)}</main>`,
    hello: (who) => html`<h1>Hello, ${who}</h1>`,
  };
}
