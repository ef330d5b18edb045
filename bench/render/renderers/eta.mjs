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
  form: view(
    '<form method="post" action="/guests"><% for (const guest of it.data) { %><fieldset><label for="<%= guest.name %>"><%= guest.label %></label><input type="text" id="<%= guest.name %>" name="<%= guest.name %>" value="<%= guest.value %>" placeholder="<%= guest.hint %>" maxlength="<%= guest.limit %>"<% if (guest.required) { %> required<% } if (guest.locked) { %> disabled<% } %>><select name="<%= guest.name %>-room"><% for (const option of guest.options) { %><option value="<%= option.code %>"<% if (option.chosen) { %> selected<% } %>><%= option.text %></option><% } %></select><input type="checkbox" name="<%= guest.name %>-agreed"<% if (guest.agreed) { %> checked<% } %>><textarea name="<%= guest.name %>-note" rows="3"><%= guest.note %></textarea></fieldset><% } %><button type="submit">Save</button></form>',
  ),
  dashboard: view(
    '<% function avatar({ name, photo }) { if (photo) { %><img loading="lazy" class="avatar" src="<%= photo %>" alt="<%= name %>"><% } else { %><span class="avatar"><%= name %></span><% } } function badge(tone, text) { %><span class="badge badge-<%= tone %>"><%= text %></span><% } function meter(percent, color) { %><div class="meter"><div style="width:<%= percent %>%;background:<%= color %>"></div></div><% } %><div class="app"><header><nav><% for (const link of it.data.links) { %><a href="<%= link.url %>" class="<%= link.current ? "current" : "other" %>"><%= link.text %></a><% } %></nav><% avatar(it.data.user) %></header><main><h1><%= it.data.title %></h1><ul><% for (const project of it.data.projects) { %><li class="project <%= project.late ? "late" : "timely" %>" data-id="<%= project.id %>"><h3><a href="/projects/<%= project.id %>"><%= project.name %></a></h3><% badge(project.status, project.status); if (project.late) badge("alert", "Late"); meter(project.percent, project.color); avatar(project.owner) %></li><% } %></ul></main><footer><a href="/help">Help</a></footer></div>',
  ),
  article: view(
    '<article><h1><%= it.data.title %></h1><% for (const section of it.data.sections) { %><section id="<%= section.anchor %>"><h2><a href="#<%= section.anchor %>"><%= section.heading %></a></h2><% for (const text of section.paragraphs) { %><p><%= text %></p><% } if (section.code) { %><pre><code><%= section.code %></code></pre><% } %></section><% } %></article>',
  ),
  hello: view("<h1>Hello, <%= it.data %></h1>"),
};

export const toText = (text) => text;
