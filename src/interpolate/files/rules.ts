// Which rules fill a file, by its extension.

import { describe, ToolipsError } from "../../base/error.ts";
import { onFirstUse } from "../../base/first-use.ts";
import { Component } from "../../components/element/component.ts";
import { Markup } from "../../components/element/markup.ts";
import {
  type Child,
  type Content,
  flatten,
  PAYLOAD,
  type Payload,
} from "../../components/element/servable.ts";
import type { Tag } from "../../components/html/nesting.ts";
import { expand, type RenderContext } from "../../components/render/expand.ts";
import type { Output } from "../../components/render/output.ts";
import { writeAll } from "../../components/render/serialize.ts";
import { scriptFiller } from "../../components/template/holes/script.ts";
import { styleFiller } from "../../components/template/holes/style.ts";
import { textOfValue } from "../../components/template/holes/text.ts";
import type { Filler, Pieces } from "../../components/template/pieces.ts";
import { blockFiller, codePlaces, withBlocks } from "../blocks/fillers.ts";
import { pairBlocks, type Survey } from "../blocks/pair.ts";
import { withinOutput } from "../blocks/rows.ts";
import { compileHtml } from "../html/filled-markup.ts";
import { markdownCompiler } from "../markdown/markdown.ts";
import type { Marked } from "../marked.ts";
import type { Compiler } from "../source.ts";
import type { Declares } from "./encoding.ts";
import { withEntities } from "./entities.ts";
import { jsonFiller } from "./json.ts";
import { IS_XML, xmlFiller, xmlPlaces } from "./xml.ts";

const mediaTypes = onFirstUse<typeof import("mime-types")>("mime-types");

/**
 * The names of the rules that toolips has.
 *
 * @example
 * const kind: BuiltInRules = "html";
 */
export type BuiltInRules = "html" | "svg" | "markdown" | "css" | "js" | "json" | "xml" | "text";

/**
 * Rules of your own for a kind of text file.
 *
 * @example
 * const tsv: FileRules = { escape: (text) => text.replace(/[\t\n]/g, " ") };
 */
export interface FileRules {
  /** Makes a value's text safe for this kind of file. */
  escape(text: string): string;
  /** The media type to serve it with. Default: the extension's, or `text/plain`. */
  type?: string;
  /** What the filled text becomes inside a page. Default: text. */
  render?(text: string): Child;
}

/** How one kind of file is read, filled and served. */
export interface Rules {
  readonly declares?: Declares;
  /** The media type, where the extension does not decide it. */
  readonly type?: string | undefined;
  /** Whether the compiler looks at which values are objects. */
  readonly readsKinds?: boolean;
  compiler(type: string): Compiler<Markup>;
}

/** A filled text that is not HTML. Alone, it is served as it is; in a page, `embed` says what it becomes. */
class FilledText extends Markup {
  readonly #payload: { type: string; body: string };
  readonly #embed: (text: string) => Child;

  constructor(body: string, type: string, embed: (text: string) => Child) {
    super();
    this.#payload = { type, body };
    this.#embed = embed;
  }

  protected override build(): Content[] {
    return flatten(this.#embed(this.#payload.body));
  }

  protected override expandHoles(context: RenderContext, depth: number): Content[] {
    return expand(this.build(), context, depth);
  }

  protected writeText(out: Output, parent: Tag, within: number, depth: number): string {
    return writeAll(this.build(), out, parent, within, depth + 1);
  }

  [PAYLOAD](): Payload {
    return this.#payload;
  }

  override toString(): string {
    return this.#payload.body;
  }
}

class FilledXml extends FilledText {
  readonly [IS_XML] = true;
}

function textRules(
  survey: Survey,
  fillerFor: (marked: Marked) => Filler,
  embed = (text: string): Child => text,
  Filled = FilledText,
): Rules {
  return {
    compiler: (type) => (marked, given) => {
      const paired = pairBlocks(marked, given.length, survey);
      const fill = fillerFor(paired?.marked ?? marked);
      const slot = paired?.marked.firstInBlock;
      if (!paired || !slot) return (values) => new Filled(fill(values), type, embed);
      return (values) =>
        new Filled(
          withinOutput(slot, () => fill(paired.bind(values))),
          type,
          embed,
        );
    },
  };
}

function codeRules(language: "css" | "js", embed: (text: string) => Child): Rules {
  const compile = (flat: Pieces): Filler =>
    language === "css" ? styleFiller(flat) : scriptFiller(flat, "js");
  return textRules(
    (marked) => codePlaces(marked.split(marked.text), language),
    (marked) => withBlocks(marked.pieces(marked.text, true), compile),
    embed,
  );
}

function ownRules(rules: FileRules): Rules {
  const write = (value: unknown): string => rules.escape(textOfValue(value, "a text file"));
  const survey: Survey = ({ placeholders }) => placeholders.map(() => ({ within: rules, inCode: false }));
  const fillerFor = (marked: Marked): Filler => blockFiller(marked.pieces(marked.text, false), () => write);
  return { ...textRules(survey, fillerFor, rules.render?.bind(rules)), type: rules.type };
}

export const BUILT_IN: Readonly<Record<BuiltInRules, Rules>> = {
  html: {
    declares: "html",
    type: "text/html",
    compiler: () => (marked, values) => compileHtml(marked, values.length),
  },
  svg: {
    type: "image/svg+xml",
    compiler: (type) => (marked, values) => compileHtml(withEntities(marked), values.length, type),
  },
  markdown: { type: "text/markdown", readsKinds: true, compiler: () => markdownCompiler({}) },
  css: {
    ...codeRules("css", (text) => new Component("style", { text })),
    declares: "css",
    type: "text/css",
  },
  js: {
    ...codeRules("js", (text) => new Component("script", { text })),
    type: "text/javascript",
  },
  json: textRules((marked) => codePlaces(marked.split(marked.text), "js", false), jsonFiller),
  xml: textRules(xmlPlaces, xmlFiller, undefined, FilledXml),
  text: ownRules({ escape: (text) => text }),
};

const EXTENSIONS: Record<BuiltInRules, string> = {
  html: "html htm",
  svg: "svg",
  markdown: "md markdown",
  css: "css",
  js: "js mjs cjs",
  json: "json jsonld webmanifest",
  xml: "xml rss atom",
  text: "txt",
};

const registered = new Map<string, Rules>(
  Object.entries(EXTENSIONS).flatMap(([name, list]) =>
    list.split(" ").map((extension) => [extension, BUILT_IN[name as BuiltInRules]] as const),
  ),
);

/** Sets the rules for an extension. */
export function registerRules(extension: string, rules: BuiltInRules | FileRules): void {
  if (typeof extension !== "string" || !/^\.?[^./\\\s]+$/.test(extension)) {
    throw new ToolipsError("BAD_RULES", `An extension looks like "csv", but ${describe(extension)} came.`);
  }
  if (typeof rules === "string" ? !Object.hasOwn(BUILT_IN, rules) : typeof rules?.escape !== "function") {
    throw new ToolipsError(
      "BAD_RULES",
      `Rules are an object with an escape function, or one of ${Object.keys(BUILT_IN).join(", ")}, but ${describe(rules)} came.`,
    );
  }
  const key = extension.replace(".", "").toLowerCase();
  registered.set(key, typeof rules === "string" ? BUILT_IN[rules] : ownRules(rules));
}

/** The rules for an extension, if it has any of its own. */
export function rulesOf(extension: string): Rules | undefined {
  return registered.get(extension);
}

/** The media type of an extension, without a charset, if it has one. */
export function mediaTypeOf(extension: string): string | undefined {
  return rulesOf(extension)?.type ?? (mediaTypes().lookup(`.${extension}`) || undefined);
}
