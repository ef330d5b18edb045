// The format of sitemaps.org.

/** The most addresses that one file may list. */
const MOST = 50_000;

/** A page that search engines should find. */
export interface Listed {
  readonly url: string;
  /** Its `Last-Modified` header. */
  readonly modified: string | null;
}

function listing(root: string, item: string, entries: readonly Listed[]): string {
  const lines = entries.map(({ url, modified }) => {
    const time = Date.parse(modified ?? "");
    const lastmod = Number.isNaN(time) ? "" : `<lastmod>${new Date(time).toISOString()}</lastmod>`;
    // A URL has its other special characters encoded already.
    return `<${item}><loc>${url.replaceAll("&", "&amp;")}</loc>${lastmod}</${item}>\n`;
  });
  const start = `<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${start}\n${lines.join("")}</${root}>\n`;
}

/** The files of a sitemap, by their names. `sitemap.xml` is an index of others if one cannot hold all. */
export function sitemapFiles(pages: readonly Listed[], root: URL): Map<string, string> {
  const all = pages.toSorted((one, other) => (one.url < other.url ? -1 : 1));
  if (all.length <= MOST) return new Map([["sitemap.xml", listing("urlset", "url", all)]]);
  const files = new Map<string, string>();
  for (let from = 0; from < all.length; from += MOST)
    files.set(`sitemap-${files.size + 1}.xml`, listing("urlset", "url", all.slice(from, from + MOST)));
  const parts = [...files.keys()].map((file) => ({ url: new URL(file, root).href, modified: null }));
  return files.set("sitemap.xml", listing("sitemapindex", "sitemap", parts));
}
