// How a site's addresses stand to the files of its export.
import { isSafeSegment } from "./output.ts";

/** Whether a rule of `ignore`, with or without `basePath`, covers an address. */
export function isIgnored({ pathname }: URL, rules: readonly string[], basePath: string): boolean {
  const path = `${pathname.replace(/\/$/, "")}/`;
  return rules.some((rule) => {
    const stem = `${new URL(`http://host${rule.replace(/^\/?/, "/")}`).pathname.replace(/\/?\*?$/, "")}/`;
    return [stem, basePath + stem].some((one) => (rule.endsWith("*") ? path.startsWith(one) : path === one));
  });
}

/** The steps of an address below `basePath`, as names of folders and files. */
export function segmentsOf({ pathname }: URL, basePath: string): string[] {
  if (!`${pathname}/`.startsWith(`${basePath}/`)) {
    throw new Error(
      `it lies outside the basePath ${basePath}. Build links with c.href, or list it in \`ignore\``,
    );
  }
  const segments = pathname
    .slice(basePath.length)
    .replace(/\/$/, "")
    .split("/")
    .slice(1)
    .map(decodeURIComponent);
  if (!segments.every(isSafeSegment)) throw new Error("its path cannot be the name of a file");
  return segments;
}

/** The same for `/docs`, `/docs/` and `/docs/index.html`, which are one file. */
export function folderOf({ pathname }: URL): string {
  return pathname.replace(/\/(index\.html)?$/, "");
}
