import {
  a,
  article,
  button,
  code,
  div,
  fieldset,
  footer,
  form,
  h1,
  h2,
  h3,
  header,
  img,
  input,
  label,
  li,
  main,
  nav,
  option,
  p,
  pre,
  render,
  section,
  select,
  span,
  table,
  tbody,
  td,
  textarea,
  tr,
  ul,
} from "toolips";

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

const choice = ({ code, text, chosen }) => option({ value: code, selected: chosen, text });

const guest = ({ name, label: text, value, hint, limit, required, locked, agreed, note, options }) =>
  fieldset(
    label({ for: name, text }),
    input({
      type: "text",
      id: name,
      name,
      value,
      placeholder: hint,
      maxlength: limit,
      required,
      disabled: locked,
    }),
    select({ name: `${name}-room` }, options.map(choice)),
    input({ type: "checkbox", name: `${name}-agreed`, checked: agreed }),
    textarea({ name: `${name}-note`, rows: 3, text: note }),
  );

const avatar = ({ name, photo }) =>
  photo
    ? img({ loading: "lazy", class: "avatar", src: photo, alt: name })
    : span({ class: "avatar", text: name });

const badge = (tone, text) => span({ class: `badge badge-${tone}`, text });

const meter = (percent, color) =>
  div({ class: "meter" }, div({ style: { width: `${percent}%`, background: color } }));

const project = ({ id, name, status, late, percent, color, owner }) =>
  li(
    { class: `project ${late ? "late" : "timely"}`, "data-id": id },
    h3(a({ href: `/projects/${id}`, text: name })),
    badge(status, status),
    late && badge("alert", "Late"),
    meter(percent, color),
    avatar(owner),
  );

const link = ({ url, text, current }) => a({ href: url, class: current ? "current" : "other", text });

const layout = ({ title, user, links }, content) =>
  div(
    { class: "app" },
    header(nav(links.map(link)), avatar(user)),
    main(h1({ text: title }), content),
    footer(a({ href: "/help", text: "Help" })),
  );

const part = ({ anchor, heading, paragraphs, code: sample }) =>
  section(
    { id: anchor },
    h2(a({ href: `#${anchor}`, text: heading })),
    paragraphs.map((text) => p({ text })),
    sample && pre(code({ text: sample })),
  );

export const views = {
  table: (rows) => table(tbody(rows.map(row))),
  cards: (cards) => main(cards.map(card)),
  tree: node,
  unicode: (posts) => main(posts.map(post)),
  form: (guests) =>
    form({ method: "post", action: "/guests" }, guests.map(guest), button({ type: "submit", text: "Save" })),
  dashboard: (page) => layout(page, ul(page.projects.map(project))),
  article: ({ title, sections }) => article(h1({ text: title }), sections.map(part)),
  hello: (who) => h1({ text: `Hello, ${who}` }),
};

export const toText = render;
