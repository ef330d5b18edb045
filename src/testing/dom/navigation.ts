// The ways in which a page leaves for another: links, forms and `location`. The tab carries them out, with
// the visitor's cookies.
import type { Dom } from "./parser.ts";

export type Navigate = (url: URL, init?: RequestInit | Promise<RequestInit>) => void;

export function interceptNavigation(window: Dom, navigate: Navigate): void {
  const { location } = window;
  const go = (address: string | URL): void => {
    const url = new URL(address, location.href);
    const samePage = url.href.split("#")[0] === location.href.split("#")[0];
    if (samePage && url.href.includes("#")) location.hash = url.hash;
    else if (/^https?:$/.test(url.protocol)) navigate(url);
  };
  Object.defineProperties(location, {
    href: { get: () => Reflect.get(Object.getPrototypeOf(location), "href", location), set: go },
    assign: { value: go },
    replace: { value: go },
    reload: { value: () => navigate(new URL(location.href)) },
  });
  // happy-dom follows a link through `open`, before the page's own listeners have had their say.
  window.open = () => null;
  const byDefault = (type: string, action: (target: Element, event: Event) => void): void => {
    const listener = (event: Event): void => {
      const target = event.target as Element;
      queueMicrotask(() => event.defaultPrevented || action(target, event));
    };
    window.addEventListener(type, listener, true);
  };
  byDefault("click", (target) => {
    const href = target.closest("a[href],area[href]")?.getAttribute("href");
    if (typeof href === "string") go(new URL(href, window.document.baseURI));
  });
  byDefault("submit", (form, event) =>
    send(window, form as HTMLFormElement, (event as SubmitEvent).submitter, navigate),
  );
}

function send(window: Dom, form: HTMLFormElement, by: HTMLElement | null, navigate: Navigate): void {
  const submitter = by?.matches("button,input") ? by : undefined;
  const setting = (name: string): string =>
    submitter?.getAttribute(`form${name}`) ?? form.getAttribute(name) ?? "";
  const url = new URL(setting("action") || window.location.href, window.document.baseURI);
  const fields = [...new window.FormData(form, submitter)];
  const texts = fields.map(([name, value]) => [name, typeof value === "string" ? value : value.name]);
  const method = setting("method").toLowerCase();
  if (method === "dialog") return;
  if (method !== "post") navigate(Object.assign(url, { search: `${new URLSearchParams(texts)}` }));
  else if (setting("enctype") !== "multipart/form-data") {
    navigate(url, { method: "POST", body: new URLSearchParams(texts) });
  } else navigate(url, multipart(fields));
}

async function multipart(fields: [string, string | File][]): Promise<RequestInit> {
  const body = new FormData();
  for (const [name, value] of fields) {
    if (typeof value === "string") body.append(name, value);
    else body.append(name, new File([await value.arrayBuffer()], value.name, { type: value.type }));
  }
  return { method: "POST", body };
}
