// One blog, as a project for toolips and for Eleventy. Both read the same folder of posts.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const WORDS =
  "the of soup bread salt river winter garden slowly table window letter and a with quiet morning".split(" ");

function post(number) {
  let state = number + 1;
  const word = () => {
    state = (state * 48_271) % 2_147_483_647;
    return WORDS[state % WORDS.length];
  };
  const words = (count) => Array.from({ length: count }, word).join(" ");
  const paragraph = () =>
    `${words(30)} *${words(2)}* ${words(20)} [${words(2)}](https://example.com/${word()}) ${words(15)}.`;
  const day = new Date(Date.UTC(2000, 0, 1 + number)).toISOString().slice(0, 10);
  return [
    `---\ntitle: ${words(5)}\ndate: ${day}\ntags: [${word()}, ${word()}]\n---`,
    paragraph(),
    `## ${words(3)}`,
    paragraph(),
    paragraph(),
    `- ${words(6)}\n- \`${word()}\` ${words(6)}\n- **${words(2)}** ${words(6)}`,
    `~~~js\nconst ${word()} = 1 < 2;\nconsole.log("${words(4)}");\n~~~`,
    `## ${words(3)}`,
    paragraph(),
    `> ${words(25)}`,
    `${paragraph()} [Earlier](/posts/${number >> 1}/)\n`,
  ].join("\n\n");
}

const layout = (title, content) =>
  `<!doctype html><html lang="en"><head><meta charset="utf-8"><title>${title}</title></head><body><nav><a href="/">Home</a></nav><h1>${title}</h1>${content}</body></html>`;

const FILES = {
  "package.json": '{ "type": "module" }',
  "app.mjs": `import { a, collection, File, li, route, ul } from "toolips";
const posts = collection("input/posts", { base: "/posts" });
const layout = new File("layout.html");
export const pages = posts.routes(({ data, content }) => layout.interpolate({ title: data.title, content }));
export const home = route("GET /", () => {
  const content = ul(posts.entries.map(({ url, data }) => li(a({ href: url, text: data.title }))));
  return layout.interpolate({ title: "Posts", content });
});`,
  "layout.html": layout("$title", "$content"),
  "eleventy.config.js": 'export const config = { dir: { input: "input" } };',
  // By default, Eleventy also runs Liquid over each post.
  "tuned.config.js": 'export const config = { dir: { input: "input" }, markdownTemplateEngine: false };',
  "input/_includes/layout.njk": layout("{{ title }}", "{{ content | safe }}"),
  "input/posts/posts.json": '{ "layout": "layout.njk", "tags": "posts" }',
  "input/index.njk":
    '---\nlayout: layout.njk\ntitle: Posts\n---\n<ul>{% for post in collections.posts %}<li><a href="{{ post.url }}">{{ post.data.title }}</a></li>{% endfor %}</ul>',
};

export function writeSite(folder, posts) {
  for (const name of ["input/_includes", "input/posts"]) mkdirSync(join(folder, name), { recursive: true });
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
  for (let number = 0; number < posts; number++)
    writeFileSync(join(folder, `input/posts/${number}.md`), post(number));
}
