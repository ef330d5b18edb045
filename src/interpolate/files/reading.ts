// What has been made of one version of a file. Files of one path, with the same options, share it.
import { ToolipsError } from "../../base/error.ts";
import type { Markup } from "../../components/element/markup.ts";
import { wellFormed } from "../../components/html/escape.ts";
import { type Hooks, type MarkdownOptions, markdownCompiler } from "../markdown/markdown.ts";
import { lineOfHtml } from "../markdown/parser.ts";
import { Marked } from "../marked.ts";
import { type Compiler, Source } from "../source.ts";
import type { Contents } from "./disk.ts";
import { decodeText } from "./encoding.ts";
import { countLines, type FrontMatter, lineOfField, readFrontMatter } from "./front-matter.ts";
import { BUILT_IN, type Rules } from "./rules.ts";
import { warnOnce } from "./warnings.ts";

/**
 * What a File takes beside its path. All but `encoding` and `values` are for Markdown.
 *
 * @example
 * const options: FileOptions = { gfm: true, html: true, encoding: "windows-1251" };
 */
export interface FileOptions extends MarkdownOptions {
  /** The encoding, such as `"windows-1251"` or `"shift_jis"`. A byte-order mark overrules it. Default: detected. */
  encoding?: string;
}

/** The options that a Reading depends on. */
export const READING_OPTIONS = [
  "encoding",
  "fences",
  "gfm",
  "headingIds",
  "highlight",
  "html",
  "name",
] as const;
const KEPT_READINGS = 4;

const readings = new WeakMap<Contents, Reading[]>();

/** What a Reading needs to know of its file. */
interface Origin {
  readonly path: string;
  readonly options: FileOptions;
  readonly rules: Rules;
  /** The media type to serve it with, if it is text. */
  readonly type: string;
  readonly isText: boolean;
}

export class Reading {
  readonly contents: Contents;
  readonly origin: Origin;
  readonly text: string;
  #matter: FrontMatter | undefined;
  #source: Source<Markup> | undefined;
  #unfilled: ((values: unknown[]) => Markup) | undefined;

  static of(contents: Contents, origin: Origin): Reading {
    const known = readings.get(contents) ?? [];
    const fits = ({ origin: { rules, options } }: Reading): boolean =>
      rules === origin.rules && READING_OPTIONS.every((name) => options[name] === origin.options[name]);
    const found = known.find(fits);
    if (found) return found;
    const reading = new Reading(contents, origin);
    readings.set(contents, [reading, ...known].slice(0, KEPT_READINGS));
    return reading;
  }

  private constructor(contents: Contents, origin: Origin) {
    const { path, rules, options, isText } = origin;
    this.contents = contents;
    this.origin = origin;
    this.text = decodeText(contents.bytes, rules.declares, path, options.encoding);
    if (!isText && /[\0-\b]/.test(this.text)) {
      throw new ToolipsError(
        "BAD_ENCODING",
        `${path} is not text, so it cannot be part of a page. Serve it from a route, and link to that.`,
      );
    }
  }

  get isMarkdown(): boolean {
    return this.origin.rules === BUILT_IN.markdown;
  }

  get matter(): FrontMatter {
    const { rules, path } = this.origin;
    this.#matter ??=
      this.isMarkdown || rules === BUILT_IN.html
        ? readFrontMatter(this.text, path)
        : { data: {}, head: "", body: this.text };
    return this.#matter;
  }

  get data(): Record<string, unknown> {
    const { data, error } = this.matter;
    if (error) throw error;
    return data;
  }

  lineOf(field: string): number {
    return lineOfField(this.matter, field);
  }

  fill(supplied: readonly unknown[]): Markup {
    const { head, data } = this.matter;
    const { path, rules } = this.origin;
    const firstLine = this.isMarkdown || this.#source ? 1 : countLines(head) + 1;
    this.#source ??= new Source(this.#shown(), path, this.#compiler(), rules.readsKinds, firstLine);
    return this.#source.fill(head === "" ? supplied : [data, ...supplied]);
  }

  unfilled(): Markup {
    this.#unfilled ??= this.compile();
    return this.#unfilled([]);
  }

  /** Compiles the text with `$` meaning nothing. */
  compile(hooks?: Hooks): (values: unknown[]) => Markup {
    return this.#compiler(hooks)(new Marked(wellFormed(this.#shown()), [], this.origin.path), []);
  }

  /** Markdown ignores blank lines at its start, so they keep the numbers of its lines right. */
  #shown(): string {
    const { head, body } = this.matter;
    return this.isMarkdown ? "\n".repeat(countLines(head)) + body : body;
  }

  #compiler(hooks?: Hooks): Compiler<Markup> {
    const { path, rules, options, type } = this.origin;
    if (!this.isMarkdown) return rules.compiler(type);
    const line = options.html === undefined && lineOfHtml(this.#shown(), options.gfm === true, path);
    if (line) {
      const advice =
        "Pass { html: true } to the File to let it through, or { html: false } to keep it as text.";
      warnOnce(path, "html", `${path}:${line}: this Markdown holds HTML, which is shown as text. ${advice}`);
    }
    return markdownCompiler(options, hooks);
  }
}
