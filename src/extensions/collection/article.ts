// One version of one file of a collection. Its Markdown is rendered when it is first needed.
import { badOption } from "../../base/options.ts";
import { html, type Markup, view } from "../../components/index.ts";
import type { EntryHeading, File } from "../../interpolate/index.ts";
import { mapHtmlLinks } from "../export/links.ts";
import { type Place, slugOf } from "./place.ts";
import type { Entry } from "./types.ts";

const PICTURE = /\.(avif|gif|jpe?g|png|svg|webp)$/i;

interface Rendered {
  /** What stands before each path from the root. */
  readonly root: string;
  readonly fill: (values: unknown[]) => Markup;
  readonly headings: readonly EntryHeading[];
}

/** Only a view can learn the `basePath` of whichever page it lands on. */
function defineContent() {
  return view("Entry", (props: { at(root: string): Markup }, self) => props.at(self.href("/").slice(0, -1)));
}

let Content: ReturnType<typeof defineContent> | undefined;

function picturesIn(value: unknown): string[] {
  if (typeof value === "string") return PICTURE.test(value) ? [value] : [];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(picturesIn) : [];
}

export class Article {
  readonly entry: Entry;
  readonly #place: Place;
  readonly #name: string;
  readonly #version: File["version"];
  /** The files in the folder that it refers to. They are known once it has been rendered. */
  readonly #files = new Set<string>();
  #rendered: Rendered | undefined;

  /** `name` is the file's path in the folder. */
  constructor(place: Place, name: string, version: File["version"], data: unknown) {
    this.#place = place;
    this.#name = name;
    this.#version = version;
    Content ??= defineContent();
    const View = Content;
    const slug = slugOf(name);
    const at = (root: string): Markup => this.#at(root).fill([]);
    const headings = (): readonly EntryHeading[] => (this.#rendered ?? this.#at(place.basePath)).headings;
    this.entry = {
      slug,
      url: place.urlOf(slug),
      path: version.origin.path,
      data: data as Entry["data"],
      get content() {
        return html`${View({ at })}`;
      },
      get headings() {
        return headings();
      },
      html: (root) => this.#html(root),
      resolve: (link) => place.follow(name, link)?.url ?? link,
    };
  }

  get isRendered(): boolean {
    return this.#rendered !== undefined;
  }

  get files(): ReadonlySet<string> {
    if (this.#rendered === undefined) this.#at(this.#place.basePath);
    return this.#files;
  }

  #html(root: string | URL): string {
    if (!URL.canParse(`${root}`))
      throw badOption("The root of entry.html", root, 'like "https://example.com/"');
    return this.#render(new URL(root).href.replace(/\/$/, "")).fill([]).toString();
  }

  #at(root: string): Rendered {
    if (this.#rendered?.root !== root) this.#rendered = this.#render(root);
    return this.#rendered;
  }

  #render(root: string): Rendered {
    const inMarkdown = (link: string): string => {
      const target = this.#place.follow(this.#name, link);
      if (target?.file !== undefined) this.#files.add(target.file);
      return target ? root + target.url : link;
    };
    const inHtml = (text: string): string =>
      /=|url\(/i.test(text) ? mapHtmlLinks(text, inMarkdown).html : text;
    picturesIn(this.#version.data).forEach(inMarkdown);
    const headings: EntryHeading[] = [];
    let isFirst = true;
    const fill = this.#version.compile({
      links: { inMarkdown, inHtml },
      notes: this.entry.slug.replace(/[^\p{L}\p{M}\p{N}_-]/gu, "-"),
      onHeading: (heading) => isFirst && headings.push(heading),
    });
    // A text with elements for its fences is compiled again for each use.
    isFirst = false;
    return { root, fill, headings };
  }
}
