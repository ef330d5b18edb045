import { basename, extname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, ToolipsError } from "../../base/error.ts";
import { checkSourceLength } from "../../base/limits.ts";
import { badOption, refuseUnknown } from "../../base/options.ts";
import type { Markup } from "../../components/element/markup.ts";
import {
  type Child,
  PAYLOAD,
  type Payload,
  payloadOf,
  SERVABLE,
  type Servable,
} from "../../components/element/servable.ts";
import { render } from "../../components/render/render.ts";
import { html } from "../../components/template/html.ts";
import type { Supplied } from "../supplied.ts";
import { contentsOf, isCurrent } from "./disk.ts";
import { encodingNamed } from "./encoding.ts";
import { type FileOptions, READING_OPTIONS, Reading } from "./reading.ts";
import { BUILT_IN, type BuiltInRules, type FileRules, mediaTypeOf, registerRules, rulesOf } from "./rules.ts";

const NO_OPTIONS: FileOptions = {};

function checked(options: FileOptions): FileOptions {
  if (typeof options !== "object" || options === null) {
    throw badOption("The options of a File", options, 'an object, such as { encoding: "utf-8" }');
  }
  refuseUnknown(options, [...READING_OPTIONS, "values"]);
  const { encoding } = options;
  return { ...options, ...(encoding !== undefined && { encoding: encodingNamed(encoding) }) };
}

function pathOf(given: string | URL): string {
  const isUrl = given instanceof URL || (typeof given === "string" && given.startsWith("file://"));
  if (isUrl && `${given}`.startsWith("file:")) return fileURLToPath(given);
  if (typeof given === "string" && given !== "" && !given.includes("\0")) return resolve(given);
  const came = describe(given instanceof URL ? given.href : given);
  throw new ToolipsError("BAD_PATH", `A File takes a path or a file: URL, but ${came} came.`);
}

/**
 * A file on disk. Returned from a route it is served with its media type, as a child it is part of the
 * page, and `interpolate` fills its placeholders. It is read on first use, and again when it changes.
 *
 * @example
 * new File("pages/home.html").interpolate({ who: "Ada" }, button("more", { text: "More" }));
 */
export class File implements Servable {
  /** The absolute path. */
  readonly path: string;
  /** The last part of the path, such as `home.html`. */
  readonly name: string;
  /** In lower case and without its dot, such as `html`. */
  readonly extension: string;
  readonly #options: FileOptions;
  #last: Reading | undefined;

  /** A relative path starts at the working directory. */
  constructor(path: string | URL, options?: FileOptions) {
    this.path = pathOf(path);
    this.name = basename(this.path);
    this.extension = extname(this.path).slice(1).toLowerCase();
    this.#options = options === undefined ? NO_OPTIONS : checked(options);
  }

  /**
   * Sets the rules by which files of an extension are filled: those of a built-in kind, or your own.
   *
   * @example
   * File.register("tpl", "html");
   * File.register("csv", { escape: (text) => `"${text.replaceAll('"', '""')}"` });
   */
  static register(extension: string, rules: BuiltInRules | FileRules): void {
    registerRules(extension, rules);
  }

  /** The text, whatever its encoding, with line feeds for line ends. */
  text(): string {
    return this.#read().text;
  }

  /** The front matter of a Markdown or HTML file, or an empty object. It throws if that cannot be read. */
  get data(): Record<string, unknown> {
    return this.#read().data;
  }

  /** Fills `$name` and `${name}` from objects of values, from named Components, and last from the front matter. */
  interpolate(...supplied: Supplied[]): Markup {
    const { values } = this.#options;
    const reading = this.#read();
    return this.#named(reading, reading.fill(values === undefined ? supplied : [values, ...supplied]));
  }

  [SERVABLE](): Child {
    if (this.#options.values !== undefined) return this.interpolate();
    const reading = this.#read();
    return this.#named(reading, reading.unfilled());
  }

  /** @internal The present version, which stays as it is when the file changes. */
  get version(): Reading {
    return this.#read();
  }

  /** @internal */
  [PAYLOAD](): Payload | undefined {
    if (this.#options.values !== undefined) return payloadOf(this.interpolate());
    // Served alone, a file is sent whole. HTML is a page like any other, unless that would drop its front matter.
    if (rulesOf(this.extension) === BUILT_IN.html && this.#read().matter.head === "") return undefined;
    if (this.#isText()) return { type: this.#textType(), body: this.#read(false).text };
    const type = mediaTypeOf(this.extension) ?? "application/octet-stream";
    return { type, body: contentsOf(this.path, false).bytes };
  }

  toString(): string {
    return render(this);
  }

  #named(reading: Reading, content: Markup): Markup {
    const { name } = this.#options;
    return name === undefined || !reading.isMarkdown ? content : html`<div id=${name}>${content}</div>`;
  }

  #isText(): boolean {
    return rulesOf(this.extension) !== undefined || mediaTypeOf(this.extension)?.startsWith("text/") === true;
  }

  #textType(): string {
    const type = mediaTypeOf(this.extension) ?? "text/plain";
    return /charset=/i.test(type) ? type : `${type}; charset=utf-8`;
  }

  #read(isSource = true): Reading {
    const last = this.#last;
    const contents = last && isCurrent(last.contents) ? last.contents : contentsOf(this.path, isSource);
    if (isSource) checkSourceLength(contents.bytes.length, this.path);
    const rules = rulesOf(this.extension) ?? BUILT_IN.text;
    if (last?.contents === contents && last.origin.rules === rules) return last;
    const { path } = this;
    const origin = { path, rules, options: this.#options, type: this.#textType(), isText: this.#isText() };
    this.#last = Reading.of(contents, origin);
    return this.#last;
  }
}
