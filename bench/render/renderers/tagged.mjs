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

  const option = ({ code, text, chosen }) =>
    html`<option value="${code}" selected=${chosen}>${text}</option>`;

  const guest = ({ name, label, value, hint, limit, required, locked, agreed, note, options }) =>
    html`<fieldset><label for="${name}">${label}</label><input type="text" id="${name}" name="${name}" value="${value}" placeholder="${hint}" maxlength="${limit}" required=${required} disabled=${locked}><select name="${name}-room">${options.map(option)}</select><input type="checkbox" name="${name}-agreed" checked=${agreed}><textarea name="${name}-note" rows="3">${note}</textarea></fieldset>`;

  const avatar = ({ name, photo }) =>
    photo
      ? html`<img loading="lazy" class="avatar" src="${photo}" alt="${name}">`
      : html`<span class="avatar">${name}</span>`;

  const badge = (tone, text) => html`<span class="badge badge-${tone}">${text}</span>`;

  const meter = (percent, color) =>
    html`<div class="meter"><div style="width:${percent}%;background:${color}"></div></div>`;

  const project = ({ id, name, status, late, percent, color, owner }) =>
    html`<li class="project ${late ? "late" : "timely"}" data-id="${id}"><h3><a href="/projects/${id}">${name}</a></h3>${badge(status, status)}${late ? badge("alert", "Late") : null}${meter(percent, color)}${avatar(owner)}</li>`;

  const link = ({ url, text, current }) =>
    html`<a href="${url}" class="${current ? "current" : "other"}">${text}</a>`;

  const layout = ({ title, user, links }, content) =>
    html`<div class="app"><header><nav>${links.map(link)}</nav>${avatar(user)}</header><main><h1>${title}</h1>${content}</main><footer><a href="/help">Help</a></footer></div>`;

  const section = ({ anchor, heading, paragraphs, code }) =>
    html`<section id="${anchor}"><h2><a href="#${anchor}">${heading}</a></h2>${paragraphs.map((text) => html`<p>${text}</p>`)}${code && html`<pre><code>${code}</code></pre>`}</section>`;

  return {
    table: (rows) => html`<table><tbody>${rows.map(row)}</tbody></table>`,
    cards: (cards) => html`<main>${cards.map(card)}</main>`,
    tree: node,
    unicode: (posts) => html`<main>${posts.map(post)}</main>`,
    form: (guests) =>
      html`<form method="post" action="/guests">${guests.map(guest)}<button type="submit">Save</button></form>`,
    dashboard: (page) => layout(page, html`<ul>${page.projects.map(project)}</ul>`),
    article: ({ title, sections }) => html`<article><h1>${title}</h1>${sections.map(section)}</article>`,
    hello: (who) => html`<h1>Hello, ${who}</h1>`,
  };
}
