import {
  a,
  article,
  b,
  type Child,
  code,
  div,
  element,
  form,
  h1,
  h2,
  header,
  htmlDocument,
  input,
  main,
  nav,
  output,
  p,
  pre,
  raw,
  render,
  script,
  small,
} from "../../components/index.ts";
import { markdown } from "../../interpolate/index.ts";
import { stampOf, statsOf } from "../disk.ts";
import { type Api, type Entry, readApi } from "./api.ts";
import { SEARCH_SCRIPT, STYLES } from "./assets.ts";
import type { DocComment } from "./comment.ts";
import type { Declaration } from "./declarations.ts";

interface Section extends Entry {
  /** All its words, in lower case. */
  words: string;
  content: Child;
}

const NO_MATCH = 4;
const RECHECK_MS = 1000;

/** The page of one module. It is read again when one of its files has changed. */
export class DocPage {
  readonly #name: string;
  readonly #file: string;
  #read: { api: Api; sections: Section[]; checked: number } | undefined;

  constructor(name: string, file: string) {
    this.#name = name;
    this.#file = file;
  }

  render(search: string): Child {
    const { api, sections } = this.#current();
    const query = search.trim().toLowerCase();
    const ranked = sections
      .map((section) => ({ ...section, rank: rank(section, query) }))
      .sort((one, other) => one.rank - other.rank)
      .map((section) => ({ ...section, hidden: section.rank === NO_MATCH }));
    const shown = query ? `${ranked.filter(({ hidden }) => !hidden).length} of ` : "";
    return htmlDocument(
      { title: this.#name, head: element("style", { text: STYLES }) },
      header(
        h1({ text: this.#name }),
        form(
          { role: "search" },
          input({
            type: "search",
            name: "q",
            value: search,
            placeholder: "Search",
            "aria-label": "Search",
            autocomplete: "off",
          }),
        ),
        output({ text: `${shown}${sections.length} ${sections.length === 1 ? "export" : "exports"}` }),
        nav(
          { "aria-label": "Exports" },
          ranked.map(({ name, kind, hidden }) =>
            a({ href: anchor(name), hidden }, name, small({ text: kind })),
          ),
        ),
      ),
      main(
        api.missing.map((from) =>
          p({}, "It also exports all of ", code({ text: from }), ", which was not found."),
        ),
        ranked.map(({ name, hidden, content }) =>
          article({ id: idOf(name), "data-name": name, hidden }, content),
        ),
      ),
      script({ text: SEARCH_SCRIPT }),
    );
  }

  #current(): { api: Api; sections: Section[] } {
    const last = this.#read;
    if (last && Date.now() - last.checked < RECHECK_MS) return last;
    if (last && isUnchanged(last.api)) return Object.assign(last, { checked: Date.now() });
    const api = readApi(this.#file);
    const names = new Set(api.entries.map(({ name }) => name));
    const sections = api.entries.map((entry) => sectionOf(entry, names));
    this.#read = { api, sections, checked: Date.now() };
    return this.#read;
  }
}

function isUnchanged({ stamps }: Api): boolean {
  return [...stamps].every(([file, stamp]) => stampOf(statsOf(file)) === stamp);
}

/** An exact name comes first, then names that start with or hold the query, then text with all its words. */
function rank(section: Section, query: string): number {
  const name = section.name.toLowerCase();
  const found = query.split(/\s+/).every((word) => section.words.includes(word));
  return [name === query, name.startsWith(query), name.includes(query), found, true].indexOf(true);
}

function idOf(name: string): string {
  return name.replace(/\s/g, "-");
}

function anchor(name: string): string {
  return `#${encodeURIComponent(idOf(name))}`;
}

function wordsOf({ signature, comment, members }: Declaration): string[] {
  const tags = comment?.tags.map(({ text }) => text) ?? [];
  return [signature, comment?.text ?? "", ...tags, ...members.flatMap(wordsOf)];
}

function sectionOf(entry: Entry, names: Set<string>): Section {
  const { name, kind, declarations } = entry;
  const others = { has: (word: string) => word !== name && names.has(word) };
  const title = h2(a({ href: anchor(name), text: name }), " ", small({ text: kind }));
  return {
    ...entry,
    words: [name, kind, ...declarations.flatMap(wordsOf)].join(" ").toLowerCase(),
    content: raw(
      render(
        title,
        declarations.map((one) => describe(one, others)),
      ),
    ),
  };
}

type Names = Pick<Set<string>, "has">;

function describe({ signature, comment, members }: Declaration, names: Names): Child {
  // Only capitalised words, which name types: a parameter called `a` or `text` is not that export.
  const linked = signature
    .split(/(?<![\w$"'])([A-Z][\w$]*)/)
    .map((part, index) =>
      index % 2 === 1 && names.has(part) ? a({ href: anchor(part), text: part }) : part,
    );
  return [
    pre({ class: "signature" }, code({}, linked)),
    comment && explain(comment, names),
    members.length > 0 &&
      div(
        { class: "members" },
        members.map((member) => describe(member, names)),
      ),
  ];
}

function explain({ text, tags }: DocComment, names: Names): Child {
  const prose = (source: string) =>
    markdown(
      source.replace(
        /\{@link(?:code|plain)?\s+([^\s|}]+)[\s|]*([^}]*)\}/g,
        (_, target: string, label: string) => {
          const shown = label.trim() || `\`${target}\``;
          const [owner = ""] = target.split(/[.#]/);
          if (names.has(owner)) return `[${shown}](${anchor(owner)})`;
          return /^https?:/.test(target) ? `[${shown}](${target})` : shown;
        },
      ),
    );
  const bodyOf = (tag: DocComment["tags"][number]): Child => {
    if (tag.name === "example" && !/^(```|~~~)/m.test(tag.text)) return pre(code({ text: tag.text }));
    if (!/^(param|typeParam|template|property)$/.test(tag.name)) return prose(tag.text);
    return prose(tag.text.replace(/^((?:\{.*?\}\s+)?\S+)(?:\s+-(?=\s))?/, "`$1`"));
  };
  return [text && prose(text), tags.map((tag) => div({ class: "tag" }, b({ text: tag.name }), bodyOf(tag)))];
}
