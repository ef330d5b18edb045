import { a, exportSite, h1, route } from "toolips";

const app = {
  home: route("/", (c) => a({ href: c.href("/posts/1"), text: "First post" })),
  post: route("/posts/:id", (c) => h1({ text: `Post ${c.params.id}` })),
};

const { files } = await exportSite(app, { out: "site", basePath: "/blog" });
console.log(files); // index.html, posts/1/index.html, 404.html
