import { basename, extname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, ToolipsError } from "../../base/error.ts";
import { checkSourceLength } from "../../base/limits.ts";
import type { Markup } from "../../components/element/markup.ts";
import {
  type Child,
  PAYLOAD,
  type Payload,
  SERVABLE,
  type Servable,
} from "../../components/element/servable.ts";
import { wellFormed } from "../../components/html/escape.ts";
import { render } from "../../components/render/render.ts";
import { Marked } from "../marked.ts";
import { Source } from "../source.ts";
import type { Supplied } from "../supplied.ts";
import { type Contents, contentsOf, isCurrent } from "./disk.ts";
import { decodeText } from "./encoding.ts";
import {
  BUILT_IN,
  type BuiltInRules,
  type FileRules,
  mediaTypeOf,
  type Rules,
  registerRules,
  rulesOf,
} from "./rules.ts";

/** What has been made of one version of a file, by one set of rules. */
interface Reading {
  readonly contents: Contents;
  readonly rules: Rules;
  readonly text: string;
  source?: Source<Markup>;
  unfilled?: (values: unknown[]) => Markup;
}

const readings = new WeakMap<Contents, Reading>();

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
  #last: Reading | undefined;

  /** A relative path starts at the working directory. */
  constructor(path: string | URL) {
    this.path = pathOf(path);
    this.name = basename(this.path);
    this.extension = extname(this.path).slice(1).toLowerCase();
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

  /** Fills `$name` and `${name}` from objects of values and from named Components. */
  interpolate(...supplied: Supplied[]): Markup {
    const reading = this.#read();
    const { text, rules } = reading;
    reading.source ??= new Source(text, this.path, rules.compiler(this.#textType()), rules.readsKinds);
    return reading.source.fill(supplied);
  }

  [SERVABLE](): Child {
    const reading = this.#read();
    reading.unfilled ??= reading.rules.compiler(this.#textType())(
      new Marked(wellFormed(reading.text), [], this.path),
      [],
    );
    return reading.unfilled([]);
  }

  /** @internal */
  [PAYLOAD](): Payload | undefined {
    if (rulesOf(this.extension) === BUILT_IN.html) return undefined;
    if (this.#isText()) return { type: this.#textType(), body: this.#read(false).text };
    const type = mediaTypeOf(this.extension) ?? "application/octet-stream";
    return { type, body: contentsOf(this.path, false).bytes };
  }

  toString(): string {
    return render(this);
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
    if (last?.contents === contents && last.rules === rules) return last;
    let reading = readings.get(contents);
    if (reading?.rules !== rules) {
      const text = decodeText(contents.bytes, rules.declares, this.path);
      if (!this.#isText() && /[\0-\b]/.test(text)) {
        throw new ToolipsError(
          "BAD_ENCODING",
          `${this.path} is not text, so it cannot be part of a page. Serve it from a route, and link to that.`,
        );
      }
      reading = { contents, rules, text };
      readings.set(contents, reading);
    }
    this.#last = reading;
    return reading;
  }
}
