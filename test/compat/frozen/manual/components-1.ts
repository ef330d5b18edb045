import { a, h1, htmlDocument, li, render, ul } from "toolips";

const posts = [{ id: 1, title: "Fish & chips" }];
const list = ul(
  "posts",
  posts.map((post) => li({ key: post.id }, a({ href: `/posts/${post.id}`, text: post.title }))),
);
console.log(render(htmlDocument({ title: "Posts" }, h1({ text: "Posts" }), list)));
