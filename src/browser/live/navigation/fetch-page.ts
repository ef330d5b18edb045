import { BOOT_ATTRIBUTE } from "../../../session/protocol.ts";
import { nonce, trusted, withOwnNonce } from "../../runtime/policy.ts";
import { script } from "../on-demand.ts";
import { markupOf } from "./head.ts";

const NONCE_HEADER = "x-toolips-nonce";
/** Lists the cookies of the flash messages that an answer shows. They stay if it has to be asked for again. */
const FLASH_HEADER = "x-toolips-flash";

/** A live page that can take the place of the present one. */
export interface Arrival {
  /** Its address, after redirects. */
  readonly url: string;
  readonly next: Document;
}

/** What a browser reads once for a document, and a swap could neither add nor take back. */
function fixedParts(page: Document): string {
  const parts = page.querySelectorAll("base,meta[http-equiv],script[type=importmap]");
  return [...parts].map(markupOf).join("");
}

function isSwappable({ headers }: Response): boolean {
  return (
    headers.get("x-toolips-page") === "live" &&
    !headers.has("refresh") &&
    !/^attachment/i.test(headers.get("content-disposition") ?? "") &&
    // A swap keeps the document's policy. A nonce can be replaced by the document's, but a hash means nothing there.
    headers.has(NONCE_HEADER) === (nonce !== "") &&
    !/'sha\d+-|sandbox/i.test(headers.get("content-security-policy") ?? "")
  );
}

/** Asks for a page with an ordinary GET. If it cannot be swapped in, the result is the address to load. */
export async function fetchPage(address: string, signal: AbortSignal): Promise<Arrival | string> {
  const accept = "text/html,application/xhtml+xml,*/*;q=0.8";
  const response = await fetch(address, {
    signal,
    mode: "same-origin",
    headers: { accept, [FLASH_HEADER]: "1" },
  });
  const url = response.redirected ? response.url + new URL(address).hash : address;
  if (!isSwappable(response)) return url;
  const html = withOwnNonce(await response.text(), response.headers.get(NONCE_HEADER));
  const next = new DOMParser().parseFromString(trusted("HTML", html), "text/html");
  const client = next.querySelector(`[${BOOT_ATTRIBUTE}]`)?.getAttribute("src");
  const fits =
    client?.split("?")[0] === script.getAttribute("src")?.split("?")[0] &&
    fixedParts(next) === fixedParts(document) &&
    !next.querySelector('meta[http-equiv="refresh" i]');
  // This parser runs no scripts, so it has made elements of what is text to a browser that does.
  for (const fallback of next.querySelectorAll("noscript")) fallback.textContent = fallback.innerHTML;
  if (!fits) return url;
  for (const cookie of response.headers.get(FLASH_HEADER)?.split(", ") ?? [])
    Object.assign(document, { cookie });
  return { url, next };
}
