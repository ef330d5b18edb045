// Each element at the top of a view's output has a key that begins with the view's identity. So the rule for which
// element is which gives a new instance new elements, in the diff, in the browser and for events.
import { escapeHtml } from "../../components/html/escape.ts";
import { BINDINGS_ATTRIBUTE, KEY_ATTRIBUTE } from "../../components/html/facts.ts";
import { KEY_PREFIX } from "../../components/render/serialize.ts";
import { attributeIn, isMarked, nameIn } from "./scan.ts";

const VIEW_KEY = /^~([\da-z]{12})(?:=(.*)|#.*)?$/s;
const OWN_KEY = new RegExp(`${KEY_PREFIX}[^"]*"`);

/** A start tag with its own key or name, if it has one, behind a view's identity. */
export function withViewKey(open: string, identity: string): string {
  const key = attributeIn(open, KEY_ATTRIBUTE);
  const name = key === undefined ? nameIn(open) : undefined;
  const own = key === undefined ? (name === undefined ? "" : `#${name}`) : `=${key}`;
  const written = `${KEY_PREFIX}~${identity}${escapeHtml(own)}"`;
  if (key !== undefined) return open.replace(OWN_KEY, () => written);
  const at = isMarked(open) ? open.lastIndexOf(` ${BINDINGS_ATTRIBUTE}="`) : open.length - 1;
  // Joined, the text is one piece, and holds on to no other.
  return [open.slice(0, at), written, open.slice(at)].join("");
}

/** The view's identity in a start tag's key, and the key that the app gave. */
export function readKey(open: string): [identity: string | undefined, own: string | undefined] {
  const key = attributeIn(open, KEY_ATTRIBUTE);
  const found = VIEW_KEY.exec(key ?? "");
  return found ? [found[1], found[2]] : [undefined, key];
}

/** Whether a key says only which view an element is of, so that several may have it. */
export function isViewKey(key: string): boolean {
  return /^~[\da-z]{12}$/.test(key);
}
