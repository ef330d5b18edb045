// Mistakes that are valid code and valid HTML, so that only `toolips dev` points them out.
import { channel } from "node:diagnostics_channel";
import { describe } from "../../base/error.ts";
import { type Connection, Extension, type Rendering } from "../../server/index.ts";
import { textsAsNames } from "./text-as-name.ts";

/** A form that the browser sends itself, with no callback. */
const PLAIN_FORM = /<form\b(?![^>]* data-toolips-on=)(?=[^>]* (?:method|action)=)([^>]*)>(.*?)<\/form>/gs;
const NAMELESS_FIELD =
  /<(input|select|textarea)\b(?![^>]* (?:name=|type="(?:submit|button|reset)"))[^>]*? id="([^"]+)"/g;
/** Where a dollar sign is likely to be meant. */
const CODE = /<(script|style|code|pre|kbd|samp|textarea)\b.*?<\/\1>|<!--.*?-->/gs;
/** A `$name` that is a whole line, a whole text, or all of an attribute that no library runs. */
const UNFILLED =
  /(?:^|>)[ \t]*(\$[\p{L}_][\p{L}\p{N}_]*)(?=[ \t]*(?:$|<))| (?:href|src|alt|title|class|value|content|action)="(\$[\p{L}_][\p{L}\p{N}_]*)"/gmu;

function* hintsFor(html: string, isWhole: boolean): Generator<string> {
  for (const [tag, word] of textsAsNames(html, isWhole)) {
    yield `${tag}("${word}") shows no text, since a first string is the element's name. For text write ${tag}({ text: "${word}" }).`;
  }
  for (const [, text, attribute] of html.replace(CODE, "").matchAll(UNFILLED)) {
    yield `${text ?? attribute} shows as typed. If it is a placeholder, supply that name, as null if it should write nothing.`;
  }
  for (const [, attributes = "", content = ""] of html.matchAll(PLAIN_FORM)) {
    for (const [, tag, id] of content.matchAll(NAMELESS_FIELD)) {
      yield `A browser does not post ${tag}("${id}"), which has no name attribute. Add { name: "${id}" }.`;
    }
    const hasFile = /<input\b(?![^>]* data-toolips-on=)[^>]* type="file"/.test(content);
    if (hasFile && !`${attributes}${content}`.includes("multipart/form-data")) {
      yield 'A form posts only the names of its files. Add { enctype: "multipart/form-data" } to the form.';
    }
  }
}

/** Warns of each such mistake once. */
export class Hints extends Extension {
  static readonly #missedDownloads = channel("toolips:missed-download");
  readonly #given = new Set<string>();

  static {
    Hints.#missedDownloads.subscribe((message) => {
      const [c, path] = message as [Connection, string];
      const hints = c.server.extensions.get(Hints);
      const advice = "A string is a path. To send text, write c.download(Buffer.from(text), name).";
      if (hints) hints.#give(c, `c.download found no file at ${describe(path)}. ${advice}`);
    });
  }

  override onRender(c: Connection, { html, first, last }: Rendering): void {
    for (const hint of hintsFor(html, first && last)) this.#give(c, hint);
  }

  override onResponse(c: Connection): void {
    if (c.path.startsWith("/_toolips/") && [302, 303, 307, 401].includes(c.status)) {
      this.#give(
        c,
        `This script of toolips was answered with ${c.status}. Have your onRequest hook let /_toolips/ pass.`,
      );
    } else if (c.status === 204 && c.method === "GET" && c.headers.accept?.includes("text/html")) {
      this.#give(
        c,
        "The answer is empty (204), so a browser stays where it is. Does the handler return its page?",
      );
    }
  }

  #give(c: Connection, hint: string): void {
    const warning = `${c.route?.pattern ?? c.path}: ${hint}`;
    if (this.#given.size < 100 && this.#given.size < this.#given.add(warning).size) c.server.warn(warning);
  }
}
