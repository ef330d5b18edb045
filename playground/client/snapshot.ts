// A page as it looks now, in one file: with its own style sheets, pictures and fonts put in, and without its tie to
// the server.

const CSS_URL = /url\(\s*(["']?)([^"')]+)\1\s*\)/g;
/** The attributes that name something to show, by the elements that have them. */
const SOURCES = { src: "img, audio, video, source, input", poster: "video", href: "link[rel~=icon]" };

/** An address of the sketch's as a `data:` URL. Any other stays as it is. */
async function embedded(address: string, base: string): Promise<string> {
  const url = URL.canParse(address, base) && !address.startsWith("#") ? new URL(address, base) : undefined;
  const response = url?.origin === location.origin ? await fetch(url).catch(() => undefined) : undefined;
  if (!response?.ok) return address;
  const reader = new FileReader();
  reader.readAsDataURL(await response.blob());
  await new Promise((resolve) => reader.addEventListener("loadend", resolve));
  return `${reader.result}${url?.hash}`;
}

async function embeddedIn(rules: string, base: string): Promise<string> {
  const urls = await Promise.all([...rules.matchAll(CSS_URL)].map(([, , url = ""]) => embedded(url, base)));
  return rules.replace(CSS_URL, (all, _, before) => {
    const url = urls.shift();
    return url === before ? all : `url("${url}")`;
  });
}

/** A copy of a canvas is blank, so what an island has drawn becomes its background. */
function keepDrawings(page: Document, root: Element): void {
  const copies = root.querySelectorAll("canvas");
  for (const [at, canvas] of page.querySelectorAll("canvas").entries()) {
    try {
      copies[at]?.style.setProperty("background", `url(${canvas.toDataURL()}) 0 0 / 100% 100%`);
    } catch {
      // It holds a picture from another site, which the browser keeps to itself.
    }
  }
}

async function embedStyles(page: Document, root: Element): Promise<void> {
  const safe = (rules: string): string => rules.replace(/<\//g, "<\\/");
  for (const style of root.querySelectorAll("style"))
    style.textContent = safe(await embeddedIn(style.textContent ?? "", page.baseURI));
  for (const element of root.querySelectorAll('[style*="url("]'))
    element.setAttribute("style", await embeddedIn(element.getAttribute("style") ?? "", page.baseURI));
  for (const link of root.querySelectorAll<HTMLLinkElement>("link[rel=stylesheet]")) {
    if (new URL(link.href).origin !== location.origin) continue;
    const rules = await embeddedIn(await (await fetch(link.href)).text(), link.href);
    link.replaceWith(Object.assign(page.createElement("style"), { textContent: safe(rules) }));
  }
}

export async function snapshot(page: Document): Promise<string> {
  const root = page.documentElement.cloneNode(true) as HTMLElement;
  const images = root.querySelectorAll("img");
  for (const [at, { currentSrc }] of page.querySelectorAll("img").entries()) {
    if (!currentSrc) continue;
    images[at]?.setAttribute("src", currentSrc);
    images[at]?.removeAttribute("srcset");
  }
  keepDrawings(page, root);
  const served = 'script[src^="/_toolips/"], link[rel=modulepreload], picture > source';
  for (const element of root.querySelectorAll(served)) element.remove();
  await embedStyles(page, root);
  for (const [name, owners] of Object.entries(SOURCES)) {
    for (const element of root.querySelectorAll(`:is(${owners})[${name}]`))
      element.setAttribute(name, await embedded(element.getAttribute(name) ?? "", page.baseURI));
  }
  for (const element of [root, ...root.querySelectorAll("*")]) {
    for (const name of element.getAttributeNames())
      if (name.startsWith("data-toolips")) element.removeAttribute(name);
  }
  // The mark says UTF-8 even for a page that has no meta element.
  return `\ufeff<!doctype html>\n${root.outerHTML}\n`;
}
