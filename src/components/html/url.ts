import { MEDIA_TAGS, URL_ATTRIBUTES } from "./facts.ts";

const INERT = "about:invalid";

/** Only white space, a control character or the letters d, j and v can begin a URL that runs script. */
export function beginsSafely(url: string): boolean {
  const first = url.charCodeAt(0) | 32;
  return url.charCodeAt(0) > 32 && first !== 100 && first !== 106 && first !== 118;
}

/**
 * Gives `about:invalid` for a URL that could run script, however it is spelt, and any other URL as it
 * is. A `data:` URL passes only where `media` is true and it holds an image, sound, video or subtitles.
 *
 * @example
 * safeUrl(" JavaScript:alert(1)"); // "about:invalid"
 */
export function safeUrl(url: string, media = false): string {
  if (beginsSafely(url)) return url;
  const plain = url.replace(/^[\0- ]+|[\t\n\r]/g, "");
  if (!/^(javascript|vbscript|data):/i.test(plain)) return url;
  return media && /^data:(image\/|audio\/|video\/|font\/|text\/vtt|,$)/i.test(plain) ? url : INERT;
}

/** Whether `safeAttribute` can change a value of this attribute, on any element. */
export function mayHoldUrl(attribute: string): boolean {
  return URL_ATTRIBUTES.has(attribute) || /^(content|to|from|by|values|(image)?srcset|ping)$/.test(attribute);
}

/** Makes every URL in an attribute's value safe. `sibling` reads the element's other attributes. */
export function safeAttribute(
  tag: string,
  attribute: string,
  value: string,
  sibling: (attribute: string) => unknown,
): string {
  // Each URL that is refused has a scheme.
  if (!value.includes(":")) return value;
  if (URL_ATTRIBUTES.has(attribute)) {
    if (attribute === "data" && tag !== "object") return value;
    return safeUrl(value, MEDIA_TAGS.has(tag) && attribute !== "formaction");
  }
  if (attribute === "content") {
    const describes = (sibling("name") ?? sibling("property")) != null && sibling("http-equiv") == null;
    if (tag !== "meta" || describes) return value;
    const [, delay, url = ""] = /^([\s\d.]*[\s;,]+(?:url\s*=\s*)?)['"]?(.*)/is.exec(value) ?? [];
    return safeUrl(url) === url ? value : delay + INERT;
  }
  if (/^(to|from|by|values)$/.test(attribute)) {
    return tag === "set" || tag === "animate" ? value.replace(/[^;]+/g, (url) => safeUrl(url)) : value;
  }
  if (attribute === "ping" || attribute.endsWith("srcset")) {
    return value.replace(/[^\s,]\S*/g, (url) => safeUrl(url, attribute !== "ping"));
  }
  return value;
}
