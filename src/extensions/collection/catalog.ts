// What a collection's folder holds now.
import { join } from "node:path";
import { ToolipsError } from "../../base/error.ts";
import { ignore } from "../../base/promises.ts";
import { File, type FileOptions } from "../../interpolate/index.ts";
import type { Article } from "./article.ts";
import { listFolder } from "./listing.ts";
import type { Place } from "./place.ts";
import { SourceFile } from "./source-file.ts";
import type { CollectionOptions, Entry } from "./types.ts";

/** The folder is looked at again after this long, and a large one later, so that looking stays a small cost. */
const [RECHECK_MS, RECHECK_MS_PER_FILE] = [250, 1];
const ERRORS_SHOWN = 20;

interface Contents {
  readonly articles: ReadonlyMap<string, Article>;
  readonly entries: readonly Entry[];
  /** The other files that are known to be referred to. */
  readonly pictures: Set<string>;
}

function failure(errors: readonly ToolipsError[]): ToolipsError {
  const [first] = errors as [ToolipsError];
  if (errors.length === 1) return first;
  const lines = errors.slice(0, ERRORS_SHOWN).map(({ message }) => message);
  if (errors.length > ERRORS_SHOWN) lines.push(`and ${errors.length - ERRORS_SHOWN} more files`);
  return new ToolipsError(first.code, lines.join("\n"));
}

export class Catalog {
  readonly #place: Place;
  readonly #options: CollectionOptions;
  readonly #markdown: FileOptions;
  #files = new Map<string, SourceFile>();
  #trustedUntil = Number.NEGATIVE_INFINITY;
  #contents: Contents | ToolipsError | undefined;
  /** Until an asynchronous schema has answered, the last contents stand. */
  #waiting: Promise<unknown> | undefined;

  constructor(place: Place, options: CollectionOptions) {
    this.#place = place;
    this.#options = options;
    const { html = true, headingIds = true, gfm = true } = options.markdown ?? {};
    this.#markdown = { ...options.markdown, html, headingIds, gfm };
  }

  entries(): readonly Entry[] {
    return this.#current().entries;
  }

  get(slug: string): Entry | undefined {
    return this.#current().articles.get(`${slug}`.normalize())?.entry;
  }

  /** Waits for the schema, and throws what `entries` would. */
  async settled(): Promise<readonly Entry[]> {
    this.#refresh();
    await this.#waiting;
    return this.entries();
  }

  /** Whether an entry refers to this file of the folder. Those that were rendered are asked first, as that is free. */
  refersTo(file: string): boolean {
    const { articles, pictures } = this.#current();
    for (const isRendered of [true, false]) {
      for (const article of pictures.has(file) ? [] : articles.values()) {
        if (article.isRendered === isRendered) for (const one of article.files) pictures.add(one);
        if (!isRendered && pictures.has(file)) break;
      }
    }
    return pictures.has(file);
  }

  #current(): Contents {
    this.#refresh();
    if (this.#contents instanceof ToolipsError) throw this.#contents;
    if (this.#contents !== undefined) return this.#contents;
    const message = `The schema of the collection in ${this.#place.folder} is asynchronous. Await its ready() first.`;
    throw new ToolipsError("ASYNC_SCHEMA", message);
  }

  #refresh(): void {
    if (this.#waiting || performance.now() < this.#trustedUntil) return;
    const place = this.#place;
    const files = new Map<string, SourceFile>();
    for (const [name, stamp] of listFolder(place.folder)) {
      const file =
        this.#files.get(name) ??
        new SourceFile(new File(join(place.folder, name), this.#markdown), place, name, this.#options.schema);
      files.set(name, file);
      file.refresh(stamp);
    }
    this.#files = files;
    const waiting = [...files.values()].flatMap((file) => file.waiting ?? []);
    if (waiting.length === 0) this.#gather();
    else {
      this.#waiting = Promise.all(waiting).then(() => {
        this.#waiting = undefined;
        this.#gather();
      });
      // If the app's filter throws, the next use meets that again.
      this.#waiting.catch(ignore);
    }
  }

  #gather(): void {
    const { filter = () => true, sort = () => 0 } = this.#options;
    const errors: ToolipsError[] = [];
    const articles = new Map<string, Article>();
    for (const { article, error } of this.#files.values()) {
      if (error) errors.push(error);
      if (!article || !filter(article.entry)) continue;
      const { slug, path, url } = article.entry;
      const other = articles.get(slug)?.entry.path;
      if (other)
        errors.push(new ToolipsError("ROUTE_CLASH", `${other} and ${path} are both at ${url}. Rename one.`));
      articles.set(slug, article);
    }
    const entries = Array.from(articles.values(), ({ entry }) => entry);
    entries.sort((one, other) => sort(one, other) || (one.slug < other.slug ? -1 : 1));
    this.#contents = errors.length > 0 ? failure(errors) : { articles, entries, pictures: new Set() };
    this.#trustedUntil = performance.now() + Math.max(RECHECK_MS, this.#files.size * RECHECK_MS_PER_FILE);
  }
}
