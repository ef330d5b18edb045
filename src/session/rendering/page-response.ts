import { escapeHtml } from "../../components/html/escape.ts";
import { ASSET_ATTRIBUTE } from "../../components/html/facts.ts";
import { TOP } from "../../components/html/nesting.ts";
import { addAssets, writeCss } from "../../components/render/assets.ts";
import { partOf } from "../../components/slow/slot.ts";
import type { Connection } from "../../server/connection.ts";
import type { Rendering } from "../../server/response/rendering.ts";
import { clientUrl } from "../client-script.ts";
import type { Settings } from "../options.ts";
import type { PageCore } from "../page/page-core.ts";
import { BOOT_ATTRIBUTE, type Boot, NEEDS_EXTRAS } from "../protocol.ts";
import type { PageRegistry } from "../registry/page-registry.ts";
import { REVIVAL, type Revival } from "../registry/revival.ts";
import type { PageViews } from "../views/page-views.ts";
import { issueToken, visitorOf } from "../visitor.ts";
import { CLOSING, IN_BODY, type LiveChunk } from "./answer-writer.ts";
import { readEdited, withoutNumbers, withRoot } from "./edits.ts";
import { Reservation } from "./reservation.ts";

/** A live page while its request is being answered. What is sent and the mirror are made from the same text. */
export class PageResponse {
  readonly core: PageCore;
  /** The state of the views, at a revival. */
  readonly inherited: Revival["views"];
  readonly #c: Connection;
  readonly #settings: Settings;
  readonly #reservation: Reservation;
  #complete = false;

  constructor(registry: PageRegistry, c: Connection, reserved?: Reservation) {
    const locals = c.locals as { [REVIVAL]?: Revival };
    const revival = locals[REVIVAL];
    delete locals[REVIVAL];
    this.#c = c;
    this.inherited = revival?.views;
    this.#settings = registry.settings;
    this.#reservation = reserved ?? new Reservation(c, registry.settings, revival?.ticket);
    const { ticket, secret } = this.#reservation;
    this.core = registry.create(c, ticket.page, visitorOf(secret), revival);
    if (revival) revival.page = this.core;
    // A redirect, a failure or a HEAD request leaves a page that no browser will ever open.
    c.onEnd(() => {
      this.core.answered();
      return (this.#complete && c.method !== "HEAD") || this.core.abandon();
    });
  }

  /** Takes a chunk into the mirror, and gives its HTML what a live page needs. */
  render(
    rendering: Rendering,
    chunk: LiveChunk,
    edited: string | undefined,
    views: PageViews | undefined,
  ): void {
    const { first, last } = rendering;
    rendering.html = first ? this.#begin(chunk, edited, last) : this.#continue(chunk, edited, last);
    rendering.hasCallbacks = false;
    if (!last) return;
    this.core.start(views);
    this.#complete = true;
  }

  /** Takes over a page that has gone out plainly. The browser gets the keys and bindings that it lacks, and the client. */
  takeOver(chunk: LiveChunk, views: PageViews): string {
    const mirror = this.core.document.open(chunk);
    mirror.fixCss(chunk.out.headCss);
    mirror.addCss(chunk.out.takeCss());
    const html = partOf("live", `<template>${mirror.body.content}</template>`) + this.#clientScript(true);
    this.core.start(views);
    this.#complete = true;
    return html;
  }

  #begin(chunk: LiveChunk, edited: string | undefined, last: boolean): string {
    const { out, doctype } = chunk;
    // The places of views cannot be found in edited text, so there the mirror has the page as it was written.
    const page = edited === undefined || chunk.root ? chunk : readEdited(edited, chunk.bindings, TOP, 0);
    const mirror = this.core.document.open(page);
    const { root } = mirror;
    for (const { css } of root.own ?? []) if (css) out.carry(css);
    mirror.fixCss(out.headCss);
    const withExtras = !last || NEEDS_EXTRAS.test(page.html) || NEEDS_EXTRAS.test(root.open);
    this.#reservation.setHeaders();
    this.#c.setHeader("x-toolips-page", "live");
    const assets = writeCss(mirror.addCss(out.takeCss())) + this.#clientScript(withExtras);
    if (edited !== undefined) return addAssets(withRoot(withoutNumbers(edited), root), assets);
    const { head, body } = mirror;
    const start = `${doctype}${root.open}${head.open}${head.content}${assets}</head>${body.open}`;
    return start + body.content + (last ? CLOSING : "");
  }

  #continue(chunk: LiveChunk, edited: string | undefined, last: boolean): string {
    const { mirror } = this.core.document;
    const { root } = chunk;
    if (root) mirror.insertParts(mirror.body, -1, root);
    else
      mirror.insert(
        mirror.body,
        -1,
        edited === undefined ? chunk : readEdited(edited, chunk.bindings, ...IN_BODY),
      );
    const css = writeCss(mirror.addCss(chunk.out.takeCss()));
    return css + (edited === undefined ? chunk.html + (last ? CLOSING : "") : withoutNumbers(edited));
  }

  /** The script that makes the page live. */
  #clientScript(withExtras: boolean): string {
    const c = this.#c;
    const { limits } = this.#settings;
    const { ticket, secret } = this.#reservation;
    const boot: Boot = {
      token: issueToken(ticket, secret),
      message: limits.message,
      silence: limits.silence,
    };
    const attributes = `${ASSET_ATTRIBUTE} ${BOOT_ATTRIBUTE}="${escapeHtml(JSON.stringify(boot))}"`;
    const url = escapeHtml(clientUrl(c.server.basePath, withExtras));
    return c.reply.nonce.own(`<script src="${url}" ${attributes}></script>`);
  }
}
