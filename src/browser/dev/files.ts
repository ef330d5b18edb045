// Follows changes to the files that a page has loaded. A live page is reloaded only for code, since that loses its state.

const pathOf = (url: string): string => new URL(url, location.href).pathname;
const scripts = new Set<string>();
const loaded = new Set<string>();

new PerformanceObserver((list) => {
  for (const { name } of list.getEntries()) if (name.startsWith(location.origin)) loaded.add(pathOf(name));
}).observe({ type: "resource", buffered: true });

function noteScripts(): void {
  for (const { src } of document.querySelectorAll<HTMLScriptElement>("script[src]:not([data-toolips-asset])"))
    if (src.startsWith(location.origin) && src.includes("/_toolips/assets/")) scripts.add(src);
}

/** A patch renews the page's islands and style sheets, but a script that has run cannot be taken back. */
export async function reloadIfScriptsChanged(): Promise<void> {
  noteScripts();
  const answers = await Promise.allSettled(
    [...scripts].map((src) => fetch(src, { method: "HEAD", cache: "no-store" })),
  );
  if (answers.some((answer) => answer.status === "fulfilled" && answer.value.status === 404))
    location.reload();
}

function renewed(address: string): string {
  const url = new URL(address);
  url.searchParams.set("toolips", `${Date.now()}`);
  return url.href;
}

/** Takes the mounted files at these paths again. */
export function takeAgain(paths: readonly string[]): void {
  const used = paths.filter((path) => loaded.has(path));
  if (paths.includes(location.pathname) || used.some((path) => /\.(m?js|html?|wasm)$/.test(path)))
    location.reload();
  for (const image of document.images) if (paths.includes(pathOf(image.src))) image.src = renewed(image.src);
  // Any sheet may import the one that has changed.
  if (!paths.some((path) => path.endsWith(".css"))) return;
  for (const link of document.querySelectorAll<HTMLLinkElement>("link[rel~=stylesheet]"))
    if (link.href.startsWith(location.origin)) link.href = renewed(link.href);
}

noteScripts();
