// An `onRender` hook may edit a live page's text before the Session has it. The mirror must then be read from the
// edited text. Each element with bindings carries a number through the hook, so that it keeps its own callbacks
// wherever the hook moves it, and whatever the hook removes.
import { type Tag, TOP } from "../../components/html/nesting.ts";
import { parseContent } from "../../components/html/parse.ts";
import { doctypeIn, isDocument } from "../../components/render/assets.ts";
import { sortDocument } from "../../components/render/document.ts";
import { Output } from "../../components/render/output.ts";
import { writeAll } from "../../components/render/serialize.ts";
import type { BindingLists, Fragment, MirrorNode } from "../mirror/node.ts";
import { markerOffsets } from "../mirror/scan.ts";

/** Made on first use, with a part that no text on a page can guess. */
let carrier: { readonly name: string; readonly pattern: RegExp } | undefined;

function carrierOf(): NonNullable<typeof carrier> {
  if (carrier === undefined) {
    const name = `data-toolips-${crypto.randomUUID().slice(0, 8)}`;
    carrier = { name, pattern: new RegExp(String.raw`\s${name}=["']?(\d+)["']?`, "g") };
  }
  return carrier;
}

/** Live HTML in which each element with bindings has its number. */
export function numbered(html: string): string {
  const offsets = markerOffsets(html);
  const parts = offsets.map(
    (at, number) => `${html.slice(offsets[number - 1] ?? 0, at)} ${carrierOf().name}="${number}"`,
  );
  return parts.join("") + html.slice(offsets.at(-1) ?? 0);
}

export function withoutNumbers(html: string): string {
  return html.replace(carrierOf().pattern, "");
}

/** What a browser will make of edited text at a place. At the top, that is an `html` element. */
export function readEdited(text: string, bindings: BindingLists, parent: Tag, within: number): Fragment {
  const source = parent === TOP && !isDocument(text) ? `<!doctype html>${text}` : text;
  const parts = parseContent(source, parent, within, [], true);
  const html = writeAll(
    parent === TOP ? [sortDocument(parts, true).html] : parts,
    new Output(true),
    parent,
    within,
    0,
  );
  const own = markerOffsets(html).map((at) => {
    const [found] = html.slice(html.lastIndexOf("<", at), at).matchAll(carrierOf().pattern);
    return bindings[Number(found?.[1])] ?? [];
  });
  return { html: withoutNumbers(html), bindings: own };
}

/** An edited document with the start tag of the mirror's root, if that has the page's own bindings. */
export function withRoot(html: string, root: MirrorNode): string {
  if (root.own === undefined) return html;
  const start = /<html(?=[\s>])(?:"[^"]*"|'[^']*'|[^"'>])*>/i;
  if (start.test(html)) return html.replace(start, () => root.open);
  const doctype = doctypeIn(html);
  return doctype ? html.replace(doctype, () => doctype + root.open) : root.open + html;
}
