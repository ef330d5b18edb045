import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { File } from "toolips";

export interface Post {
  slug: string;
  title: string;
  date: string;
  summary: string;
  body: string;
}

const FOLDER = fileURLToPath(new URL("posts", import.meta.url));

/** Every post, the newest first. */
export function readPosts(): Post[] {
  const names = readdirSync(FOLDER).filter((name) => /^[^.].*\.md$/.test(name));
  return names.map((name) => readPost(join(FOLDER, name))).sort((a, b) => b.date.localeCompare(a.date));
}

/** A post starts with `name: value` lines between two lines of `---`. */
export function readPost(path: string): Post {
  const file = new File(path);
  const [, head = "", body = ""] = /^\s*---[ \t]*\n(.*?)\n\s*---[ \t]*(?:\n|$)(.*)/s.exec(file.text()) ?? [];
  const field = (name: string) => {
    const value = new RegExp(`^[ \t]*${name}[ \t]*:(.*)$`, "im").exec(head)?.[1]?.trim();
    if (!value) throw new Error(`${path} needs a line "${name}: …" between two lines of --- at its top.`);
    return value.replace(/^"(.*)"$/, "$1");
  };
  const date = field("date");
  if (new Date(date).toJSON()?.slice(0, 10) !== date)
    throw new Error(`${path}: write the date "${date}" as YYYY-MM-DD.`);
  return {
    slug: file.name.replace(/\.md$/, ""),
    title: field("title"),
    date,
    summary: field("summary"),
    body,
  };
}
