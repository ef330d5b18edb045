import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { Markup } from "../../components/index.ts";
import type { EntryHeading, FileOptions } from "../../interpolate/index.ts";
import type { Answer, Connection, Route } from "../../server/index.ts";

/**
 * The type of an entry's `data`: what the schema gives, or without one, any front matter.
 *
 * @example
 * type Post = Entry<DataOf<typeof schema>>;
 */
export type DataOf<Schema> = Schema extends StandardSchemaV1
  ? StandardSchemaV1.InferOutput<Schema>
  : Record<string, unknown>;

/**
 * One Markdown file of a collection.
 *
 * @example
 * const item = (post: Entry<{ title: string }>) => li(a({ href: post.url, text: post.data.title }));
 */
export interface Entry<Data = Record<string, unknown>> {
  /** The file's path in the folder, without `.md` or `/index.md`, such as `"2026/soup"`. */
  readonly slug: string;
  /** Its address, without `basePath`, such as `"/posts/2026/soup"`. */
  readonly url: string;
  /** The file's absolute path. */
  readonly path: string;
  /** The front matter, as the schema gives it. */
  readonly data: Data;
  /** The rest of the file. On a page, its links get the server's `basePath`. */
  readonly content: Markup;
  readonly headings: readonly EntryHeading[];
  /** The content as HTML text for a feed, with whole addresses. `root` is the address of the site's `/`. */
  html(root: string | URL): string;
  /** Where a link in the file would lead, without `basePath`. It is for a picture named in the front matter. */
  resolve(link: string): string;
}

/**
 * Settings of {@link collection}.
 *
 * @example
 * const options: CollectionOptions = { base: "/posts", filter: ({ data }) => !data.draft };
 */
export interface CollectionOptions<Schema extends StandardSchemaV1 | undefined = undefined> {
  /** The path under which the entries are served. Default: `"/"`. */
  base?: string;
  /** Checks each file's front matter, and gives `data` its type. */
  schema?: Schema;
  /** Says which entries to keep. The others, and their pictures, are neither listed nor served. */
  filter?: (entry: Entry<DataOf<Schema>>) => unknown;
  /** The order of `entries`. Default: by slug. */
  sort?: (one: Entry<DataOf<Schema>>, other: Entry<DataOf<Schema>>) => number;
  /** How the files are read. `html`, `headingIds` and `gfm` are on unless they are turned off here. */
  markdown?: Omit<FileOptions, "name" | "values">;
}

/**
 * What {@link collection} gives.
 *
 * @example
 * const slugs = (posts: Collection) => posts.entries.map(({ slug }) => slug);
 */
export interface Collection<Data = Record<string, unknown>> {
  /** The entries as they are now, in a new array. It throws if a file's front matter is bad. */
  readonly entries: Entry<Data>[];
  get(slug: string): Entry<Data> | undefined;
  /** Serves each entry at its `url`, and the files in the folder that the entries refer to. Export the result. */
  routes(handler: (entry: Entry<Data>, c: Connection) => Answer | Promise<Answer>): Route[];
  /** Reads the folder now, and rejects if a file is bad. With an asynchronous schema, await it before `entries`. */
  ready(): Promise<void>;
}
