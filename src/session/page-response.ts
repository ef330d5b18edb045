import { flatten } from "../components/element/servable.ts";
import { escapeHtml } from "../components/html/escape.ts";
import { ASSET_ATTRIBUTE } from "../components/html/facts.ts";
import { TOP } from "../components/html/nesting.ts";
import { writeCss } from "../components/render/assets.ts";
import { documentTree } from "../components/render/document.ts";
import { Output } from "../components/render/output.ts";
import { write } from "../components/render/serialize.ts";
import type { Connection } from "../server/connection.ts";
import type { Rendering } from "../server/response/rendering.ts";
import { clientUrl } from "./client-script.ts";
import { renderFor } from "./mirror/content.ts";
import type { Settings } from "./options.ts";
import type { PageCore } from "./page/page-core.ts";
import { BOOT_ATTRIBUTE, type Boot, NEEDS_EXTRAS } from "./protocol.ts";
import type { PageRegistry } from "./registry/page-registry.ts";
import { REVIVAL, type Revival } from "./registry/revival.ts";
import {
  issueToken,
  newSecret,
  newTicket,
  secretOf,
  type Ticket,
  visitorOf,
  welcomeVisitor,
} from "./visitor.ts";

const CLOSING = "</body></html>";

/** A live page while its request is being answered. The HTML is written from the mirror, so the two agree. */
export class PageResponse {
  readonly core: PageCore;
  readonly #c: Connection;
  readonly #settings: Settings;
  readonly #secret: string;
  readonly #ticket: Ticket;
  #complete = false;

  constructor(registry: PageRegistry, c: Connection) {
    const locals = c.locals as { [REVIVAL]?: Revival };
    const revival = locals[REVIVAL];
    delete locals[REVIVAL];
    this.#c = c;
    this.#settings = registry.settings;
    this.#secret = secretOf(c, registry.settings.cookieName) ?? newSecret();
    this.#ticket = revival?.ticket ?? newTicket(c, registry.settings.secret);
    this.core = registry.create(c, this.#ticket.page, visitorOf(this.#secret), revival);
    if (revival) revival.page = this.core;
    // A redirect, a failure or a HEAD request leaves a page that no browser will ever open.
    c.onEnd(() => (this.#complete && c.method !== "HEAD") || this.core.abandon());
  }

  /** Replaces a chunk's HTML with that of the live page. */
  render(rendering: Rendering): void {
    const html = rendering.first ? this.#begin(rendering) : this.#continue(rendering);
    rendering.html = rendering.last ? html + CLOSING : html;
    rendering.hasCallbacks = false;
    if (!rendering.last) return;
    this.core.start();
    this.#complete = true;
  }

  #begin({ content, last }: Rendering): string {
    const out = new Output(true);
    const html = write(documentTree(flatten(content), true), out, TOP, 0, 0);
    const mirror = this.core.document.open({ html, bindings: out.bindings });
    for (const { css } of mirror.root.own ?? []) if (css) out.carry(css);
    mirror.addCss(out.headCss ?? []);
    const withExtras = !last || NEEDS_EXTRAS.test(html) || NEEDS_EXTRAS.test(mirror.root.open);
    const assets = writeCss(mirror.addCss(out.takeCss())) + this.#clientScript(withExtras);
    const { root, head, body } = mirror;
    return `<!doctype html>${root.open}${head.open}${head.content}${assets}</head>${body.open}${body.content}`;
  }

  #continue({ content }: Rendering): string {
    const { mirror } = this.core.document;
    const [fragment, [css]] = renderFor(mirror, flatten(content), mirror.body.place);
    mirror.insert(mirror.body, -1, fragment);
    return writeCss(css?.[0] === "css" ? css[1] : []) + fragment.html;
  }

  /** The script that makes the page live. Its cookie and headers are set with it. */
  #clientScript(withExtras: boolean): string {
    const c = this.#c;
    const { id } = this.core;
    const { cookieName, limits } = this.#settings;
    if (secretOf(c, cookieName) === undefined) welcomeVisitor(c, cookieName, this.#secret, id);
    // Unlike no-store, this lets the browser keep the page for its Back button.
    if (!/no-store/.test(`${c.getHeader("cache-control")}`))
      c.setHeader("cache-control", "private, no-cache");
    c.setHeader("x-toolips-page", "live");
    const boot: Boot = {
      token: issueToken(this.#ticket, this.#secret),
      message: limits.message,
      silence: limits.silence,
    };
    const attributes = `${ASSET_ATTRIBUTE} ${BOOT_ATTRIBUTE}="${escapeHtml(JSON.stringify(boot))}"`;
    return `<script src="${escapeHtml(clientUrl(c.server.basePath, withExtras))}" ${attributes}></script>`;
  }
}
