// Markdown files in an HTML layout. Serve it with `toolips dev app.ts`, or export it with `toolips build app.ts`.
import {
  a,
  article,
  type Child,
  type Connection,
  div,
  File,
  HttpError,
  h1,
  h2,
  markdown,
  mount,
  p,
  route,
  time,
} from "toolips";
import { type Post, readPosts } from "./posts.ts";

const layout = new File(new URL("layout.html", import.meta.url));
const longDate = new Intl.DateTimeFormat("en", { dateStyle: "long", timeZone: "UTC" });

// `c.href` puts the basePath in front, so the blog works at any address.
function page(c: Connection, { title, summary }: Pick<Post, "title" | "summary">, ...content: Child[]) {
  const links = {
    home: c.href("/"),
    stylesheet: c.href("/public/blog.css"),
    icon: c.href("/public/icon.svg"),
  };
  return layout.interpolate({ title, summary, ...links }, div("content", h1({ text: title }), content));
}

function dateOf({ date }: Post) {
  return time({ datetime: date, text: longDate.format(new Date(date)) });
}

export const files = mount("/public", new URL("public", import.meta.url));

export const home = route("GET /", (c) =>
  page(
    c,
    { title: "Latest posts", summary: "Notes on building a blog with toolips." },
    readPosts().map((post) =>
      article(
        h2(a({ href: c.href(`/posts/${encodeURIComponent(post.slug)}`), text: post.title })),
        dateOf(post),
        p({ text: post.summary }),
      ),
    ),
  ),
);

export const post = route("GET /posts/:slug", (c) => {
  const found = readPosts().find(({ slug }) => slug === c.params.slug);
  if (!found) throw new HttpError(404);
  return page(c, found, dateOf(found), markdown(found.body, { headingIds: true }));
});

export const missing = route("404", (c) =>
  page(c, { title: "No such page", summary: "" }, p(a({ href: c.href("/"), text: "See the latest posts" }))),
);
