// What HTML says about tags and attributes. Builders, templates, files and the client all read this.

/** A set from a list of words. */
export function words(list: string): ReadonlySet<string> {
  return new Set(list.split(" "));
}

/** Elements with no content and no end tag. */
export const VOID_TAGS = /* @__PURE__ */ words(
  "area base basefont bgsound br col embed hr img input keygen link meta param source track wbr",
);

/** Elements whose content is code, in which entities mean nothing. */
export const CODE_TAGS = /* @__PURE__ */ words("script style");

/** Elements whose content is text with entities, and never tags. */
export const TEXT_TAGS = /* @__PURE__ */ words("textarea title");

/** Elements whose content a parser keeps as unread text, and a browser does not show as HTML. */
export const UNPARSED_TAGS = /* @__PURE__ */ words("iframe noembed noframes xmp");

/** Elements whose children are not part of the page, so that a live page cannot address them. */
export const OPAQUE_TAGS = /* @__PURE__ */ words("noscript script style template");

/** Elements after whose start tag a parser drops one line feed. */
export const NEWLINE_TAGS = /* @__PURE__ */ words("listing pre textarea");

/** SVG and MathML elements whose children are HTML again. */
export const INTEGRATION_TAGS = /* @__PURE__ */ words("desc foreignObject title mi mn mo ms mtext");

/** Attributes that are true by being present. */
export const BOOLEAN_ATTRIBUTES = /* @__PURE__ */ words(
  "allowfullscreen alpha async autofocus autoplay checked controls default defer disabled formnovalidate hidden inert ismap itemscope loop multiple muted nomodule novalidate open playsinline readonly required reversed selected shadowrootclonable shadowrootdelegatesfocus shadowrootserializable",
);

/** Attributes that hold one URL. */
export const URL_ATTRIBUTES = /* @__PURE__ */ words(
  "action background cite codebase data formaction href icon longdesc manifest poster src xlink:href xml:base",
);

/** Elements that show a URL as media, where a `data:` URL runs no script. */
export const MEDIA_TAGS = /* @__PURE__ */ words("audio feImage image img input link source track video");

/** How an attribute that is not boolean spells `[true, false]`, if it has such words. */
export function truthWords(attribute: string): readonly [string, string] | undefined {
  if (attribute === "translate") return ["yes", "no"];
  if (attribute === "autocomplete" || attribute === "autocorrect") return ["on", "off"];
  const spelt = /^(aria-|data-(?!toolips-)|(contenteditable|draggable|spellcheck|writingsuggestions|value)$)/;
  return spelt.test(attribute) ? ["true", "false"] : undefined;
}

/** Holds an element's event bindings. */
export const BINDINGS_ATTRIBUTE = "data-toolips-on";
/** Holds the operations of a `clientScript`. */
export const RUN_ATTRIBUTE = "data-toolips-run";
/** Names what an input component does in the browser. */
export const INPUT_ATTRIBUTE = "data-toolips-input";
/** Holds a list item's key, on live pages only. */
export const KEY_ATTRIBUTE = "data-toolips-k";
/** Marks the styles and the script that toolips adds to a document. */
export const ASSET_ATTRIBUTE = "data-toolips-asset";
/** Says, on a script of toolips' own, that the page's policy has no `strict-dynamic`. */
export const LAX_ATTRIBUTE = "data-toolips-lax";
/** Holds the address of an element's island, and after a space its data. */
export const ISLAND_ATTRIBUTE = "data-toolips-island";
/** Numbers the `template` that brings a deferred part of a streamed page. */
export const PART_ATTRIBUTE = "data-toolips-part";
/** Begins the comments around the place of such a part. */
export const PART_MARK = "toolips:";
/** Keeps an element's children out of diffs. */
export const IGNORE_ATTRIBUTE = "data-toolips-ignore";
/** Attributes that only toolips may write. */
export const RESERVED_ATTRIBUTE = /^data-toolips-(on|run|k|asset|stub)$/i;
