// The styles and the script that a document needs, and where in its text they go.

import { ownStyle } from "../css/own-styles.ts";
import { PageCss } from "../css/rule-order.ts";
import { escapeHtml, escapeScript, escapeStyle } from "../html/escape.ts";
import { ASSET_ATTRIBUTE } from "../html/facts.ts";
import type { Output } from "./output.ts";

const ATTRIBUTES = `(?:"[^"]*"|'[^']*'|[^"'>])*`;
const SPACE = String.raw`[ \t\n\f\r\ufeff]+|<!--[^]*?-->|<\?[^>]*>`;
const LEADING = new RegExp(SPACE, "y");
const HEAD_PART = new RegExp(
  String.raw`${SPACE}|<(?:!doctype|html|head|meta|link|base)(?=[\s/>])${ATTRIBUTES}>|<(title|script|style|noscript|template)(?=[\s/>])[^]*?</\1\s*>`,
  "iy",
);

/** The script for client callbacks. Only whole documents carry it, so `whole-documents.ts` fills it in. */
export const client = { source: "" };

function skip(pattern: RegExp, html: string, from = 0): number {
  let index = from;
  pattern.lastIndex = from;
  while (pattern.test(html)) index = pattern.lastIndex;
  return index;
}

/** Whether the text begins as a whole document does. */
export function isDocument(html: string): boolean {
  const start = skip(LEADING, html);
  return /^<(!doctype|html)[\s>]/i.test(html.slice(start, start + 10));
}

/** The doctype that a text begins with, or else no text. */
export function doctypeIn(html: string): string {
  const doctype = /<!doctype[^>]*>/iy;
  doctype.lastIndex = skip(LEADING, html);
  return doctype.exec(html)?.[0] ?? "";
}

/** Whether the text has a `head` or `body` element of its own. */
export function hasBody(html: string): boolean {
  const end = skip(HEAD_PART, html);
  return /^<(body|\/head)[\s>]/i.test(html.slice(end, end + 8));
}

/** A `style` element for rules that Components carry. */
export function writeCss(rules: readonly string[]): string {
  return rules.length ? `<style ${ASSET_ATTRIBUTE}>${ownStyle(escapeStyle(rules.join("")))}</style>` : "";
}

/** The script for client callbacks: linked if it has a URL, and otherwise written out. */
export function writeClient(url?: string): string {
  if (url === undefined) return `<script ${ASSET_ATTRIBUTE}>${escapeScript(client.source)}</script>`;
  return `<script ${ASSET_ATTRIBUTE} src="${escapeHtml(url)}"></script>`;
}

/** All that a render needs beside its own HTML. */
export function assetsOf(out: Output): string {
  return writeCss(new PageCss().add(out.takeCss())) + (out.needsClient ? writeClient() : "");
}

/** Puts assets at the end of a document's head, whether or not its text has `head` tags. */
export function addAssets(html: string, assets: string): string {
  if (assets === "") return html;
  const end = skip(HEAD_PART, html);
  return html.slice(0, end) + assets + html.slice(end);
}
