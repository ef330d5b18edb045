// Eta at its quickest: each page is one precompiled template, with its loops inside and no includes.
import { Eta } from "eta";

const eta = new Eta({ autoEscape: true });

function view(source) {
  const compiled = eta.compile(source);
  return (data) => eta.render(compiled, { data });
}

export const views = {
  table: view(
    '<table><tbody><% for (const row of it.data) { %><tr class="<%= row.kind %>"><td><%= row.id %></td><td><%= row.name %></td><td><%= row.city %></td><td><%= row.note %></td></tr><% } %></tbody></table>',
  ),
  cards: view(
    '<main><% for (const card of it.data) { %><article class="card"><img src="<%= card.image %>" alt="<%= card.title %>" loading="lazy"><h2><a href="<%= card.url %>"><%= card.title %></a></h2><p class="summary"><%= card.summary %></p><span class="price"><%= card.price %></span><ul class="tags"><% for (const tag of card.tags) { %><li><%= tag %></li><% } %></ul></article><% } %></main>',
  ),
  tree: view(
    '<% function node({ label, children }) { %><div class="node"><span><%= label %></span><% for (const child of children) node(child) %></div><% } node(it.data) %>',
  ),
  unicode: view(
    '<main><% for (const post of it.data) { %><article><h2><%= post.title %></h2><p class="author"><%= post.author %></p><p><%= post.text %></p></article><% } %></main>',
  ),
  hello: view("<h1>Hello, <%= it.data %></h1>"),
};

export const toText = (text) => text;
