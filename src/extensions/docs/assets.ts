export const STYLES = `
:root { color-scheme: light dark; --paper: #fff; --panel: #f5f6f8; --ink: #1b1f27; --soft: #59616f;
  --line: #dfe2e8; --accent: #0b6a8f; }
@media (prefers-color-scheme: dark) {
  :root { --paper: #14171c; --panel: #1c2027; --ink: #e5e8ee; --soft: #9aa3b2; --line: #2f3540; --accent: #6cc7ea; }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0; display: grid; grid-template-columns: 18rem minmax(0, 1fr); background: var(--paper);
  color: var(--ink); font: 1rem/1.55 system-ui, sans-serif; }
a { color: var(--accent); text-decoration: none; }
a:hover { text-decoration: underline; }
code, pre, h2, nav a { font-family: ui-monospace, "SF Mono", Menlo, Consolas, monospace; }
code { font-size: 0.875em; }
:not(pre) > code { padding: 0.1em 0.3em; border-radius: 4px; background: var(--panel); }
pre { margin: 0.6rem 0; padding: 0.7rem 0.9rem; max-height: 28rem; overflow: auto; border-radius: 6px;
  background: var(--panel); line-height: 1.45; }
p { margin: 0.6rem 0; overflow-wrap: break-word; }
header { position: sticky; top: 0; display: flex; flex-direction: column; height: 100vh; padding: 1.25rem 1rem 0;
  border-right: 1px solid var(--line); background: var(--panel); }
h1 { margin: 0 0 0.75rem; font-size: 1.3rem; overflow-wrap: anywhere; }
input { width: 100%; padding: 0.5rem 0.7rem; border: 1px solid var(--soft); border-radius: 6px;
  background: var(--paper); color: inherit; font: inherit; }
output { display: block; margin: 0.4rem 0; color: var(--soft); font-size: 0.8rem; }
nav { flex: 1; padding-bottom: 1rem; overflow-y: auto; }
nav a { display: flex; justify-content: space-between; align-items: baseline; gap: 0.5rem; padding: 0.15rem 0.4rem;
  color: inherit; font-size: 0.85rem; overflow-wrap: anywhere; }
small { flex: none; color: var(--soft); font: 0.75rem system-ui, sans-serif; }
main { max-width: 58rem; padding: 0 2.5rem 4rem; }
article { padding: 1.5rem 0; border-bottom: 1px solid var(--line); }
article > h2 { margin: 0; font-size: 1.2rem; overflow-wrap: anywhere; }
article > h2 small { margin-left: 0.6rem; }
.signature { border-left: 3px solid var(--accent); border-radius: 0 6px 6px 0; white-space: pre-wrap;
  overflow-wrap: anywhere; }
.members { margin: 1rem 0 0 0.4rem; padding-left: 1rem; border-left: 1px solid var(--line); }
.members .signature { margin: 0.9rem 0 0; padding: 0; border: 0; background: none; font-weight: 600; }
.members p { margin: 0.2rem 0; }
.tag > b { display: block; margin-top: 0.6rem; color: var(--soft); font-size: 0.75rem; letter-spacing: 0.05em;
  text-transform: uppercase; }
@media (width < 48rem) {
  body { display: block; }
  header { z-index: 1; height: auto; padding-top: 0.6rem; border-right: 0; border-bottom: 1px solid var(--line); }
  h1 { margin-bottom: 0.4rem; font-size: 1.1rem; }
  nav { display: none; }
  main { padding: 0 1rem 3rem; }
  article { scroll-margin-top: 7rem; }
}`;

/** Searches as the reader types, by the rule of `rank` in page.ts. Without it, the form asks the server. */
export const SEARCH_SCRIPT = `{
  const field = document.querySelector("input[name=q]");
  const [nav, main, count] = ["nav", "main", "output"].map((tag) => document.querySelector(tag));
  const entries = [...main.querySelectorAll(":scope > article")].map((article, index) => ({
    article, link: nav.children[index], name: article.dataset.name, text: article.textContent.toLowerCase(),
  })).sort((a, b) => a.name.localeCompare(b.name, "en"));
  const search = () => {
    const query = field.value.trim().toLowerCase();
    for (const entry of entries) {
      const name = entry.name.toLowerCase();
      const found = query.split(/\\s+/).every((word) => entry.text.includes(word));
      entry.rank = [name === query, name.startsWith(query), name.includes(query), found, true].indexOf(true);
      entry.article.hidden = entry.link.hidden = entry.rank === 4;
    }
    for (const { article, link } of [...entries].sort((a, b) => a.rank - b.rank)) {
      main.append(article);
      nav.append(link);
    }
    const shown = entries.filter((entry) => entry.rank < 4).length;
    count.textContent = (query ? shown + " of " : "") + entries.length + (entries.length === 1 ? " export" : " exports");
    scrollTo(0, 0);
  };
  field.addEventListener("input", search);
  field.form.addEventListener("submit", (event) => event.preventDefault());
  addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target === field) return;
    event.preventDefault();
    field.select();
  });
  main.addEventListener("click", ({ target }) => {
    const link = target.closest("a[href^='#']");
    if (!link || !document.getElementById(decodeURIComponent(link.hash.slice(1)))?.hidden) return;
    field.value = "";
    search();
  });
}`;
