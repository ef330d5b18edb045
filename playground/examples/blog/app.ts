// A blog. Serve it with `toolips dev app.ts`, or export it with `toolips build app.ts`.
import { type Connection, collection, File, HttpError, html, type Markup, mount, route } from "toolips";
import { z } from "zod";
import { highlight } from "./highlight.ts";

const NAME = "Field Notes";
const POSTS_ON_A_PAGE = 3;

const here = (path: string) => new URL(path, import.meta.url);
const longDate = new Intl.DateTimeFormat("en", { dateStyle: "long", timeZone: "UTC" });

const titled = z.object({ title: z.string(), summary: z.string().default("") });
const pages = collection(here("pages"), { schema: titled });

export const posts = collection(here("posts"), {
  base: "/posts",
  schema: titled.extend({
    // A date such as 02/03/2026 is refused, since it means another day in another country.
    date: z
      .string()
      .regex(/^\d{4}-\d\d-\d\d/, "write it as YYYY-MM-DD")
      .pipe(z.coerce.date()),
    tags: z.array(z.string().regex(/^[^/]+$/, "a tag has no slash")).default([]),
    draft: z.boolean().default(false),
  }),
  filter: ({ data }) => !data.draft,
  sort: (one, other) => other.data.date.getTime() - one.data.date.getTime(),
  markdown: { highlight },
});

/** What the templates show of a post. `c.href` puts the basePath in front, so the blog works at any address. */
function shown(c: Connection, { url, data }: (typeof posts.entries)[number]) {
  const tags = data.tags.map((name) => ({ name, href: c.href(`/tags/${encodeURIComponent(name)}`) }));
  return { ...data, href: c.href(url), tags, time: data.date.toISOString(), day: longDate.format(data.date) };
}

function page(c: Connection, about: { title: string; summary?: string }, content: Markup) {
  return new File(here("layout.html")).interpolate({ name: NAME, root: c.href("/"), summary: "" }, about, {
    content,
  });
}

function list(c: Connection, title: string, entries: typeof posts.entries, more: object = {}) {
  if (entries.length === 0 && c.path !== "/") throw new HttpError(404);
  const values = { posts: entries.map((post) => shown(c, post)), newer: "", older: "" };
  return page(c, { title }, new File(here("list.html")).interpolate(values, more));
}

function latest(c: Connection, number: number) {
  const { entries } = posts;
  const end = number * POSTS_ON_A_PAGE;
  return list(
    c,
    number > 1 ? `Posts, page ${number}` : "Latest posts",
    entries.slice(end - POSTS_ON_A_PAGE, end),
    {
      newer: number > 1 && c.href(number > 2 ? `/page/${number - 1}` : "/"),
      older: end < entries.length && c.href(`/page/${number + 1}`),
    },
  );
}

export const home = route("GET /", (c) => latest(c, 1));
export const older = route("GET /page/:number(\\d+)", (c) => latest(c, Number(c.params.number)));

export const tag = route("GET /tags/:tag", (c) => {
  const tagged = posts.entries.filter(({ data }) => data.tags.includes(c.params.tag));
  return list(c, `Posts about ${c.params.tag}`, tagged);
});

export const post = posts.routes((entry, c) =>
  page(c, entry.data, new File(here("post.html")).interpolate(shown(c, entry), { content: entry.content })),
);

export const feed = route("GET /feed.atom", (c) => {
  const root = new URL(c.href("/"), c.url).href;
  const recent = posts.entries.slice(0, 20).map((entry) => ({
    ...shown(c, entry),
    href: root + entry.url.slice(1),
    html: entry.html(root),
  }));
  const time = recent[0]?.time ?? new Date().toISOString();
  return new File(here("feed.atom")).interpolate({ name: NAME, root, time, posts: recent });
});

export const others = pages.routes(({ data, content }, c) => page(c, data, content));
export const files = mount("/public", here("public"));
export const missing = route("404", (c) =>
  page(c, { title: "No such page" }, html`<p><a href=${c.href("/")}>See the latest posts</a></p>`),
);
