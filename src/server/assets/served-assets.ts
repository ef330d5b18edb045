import { messageOf } from "../../base/error.ts";
import { escapeHtml } from "../../components/html/escape.ts";
import { ASSET_ATTRIBUTE } from "../../components/html/facts.ts";
import { addAssets } from "../../components/render/assets.ts";
import type { Connection } from "../connection.ts";
import { HttpError } from "../response/http-error.ts";
import { scriptType } from "../response/media-types.ts";
import type { Server } from "../server.ts";
import { buildDeclared, buildOf, builtFile, hasUnbuilt, untilBuilt } from "./builds.ts";
import { hash, source as starter } from "./client.generated.ts";
import { prebuiltSources } from "./prebuilt.ts";
import { sources } from "./sources.ts";
import { ASSETS_PATH, type Built, type BuiltFile, type Mentions, STAND_IN } from "./terms.ts";

/** The script that starts a page's islands. */
const STARTER_NAME = `islands.${hash}.js`;
const STARTER: BuiltFile = { type: scriptType, read: () => Buffer.from(starter) };

/** A server's side of islands and assets: it puts their addresses into what it sends, and answers for them. */
export class ServedAssets {
  readonly #server: Server;
  readonly #used = new Set<Built>();
  /** The streamed answers that have the script for islands already. */
  readonly #started = new WeakSet<Connection>();

  constructor(server: Server) {
    this.#server = server;
  }

  /** The paths, without `basePath`, of all files that this server's answers have needed so far. */
  get usedPaths(): string[] {
    return [...this.#used].flatMap(({ files }) => [...files.keys()].map((name) => ASSETS_PATH + name));
  }

  /** Builds what is declared, so that no request waits for it. A failure is left to the pages that need the file. */
  prepare(): Promise<void> | undefined {
    if (sources.size === 0) return undefined;
    return buildDeclared().then((errors) => {
      for (const error of errors) this.#server.warn(messageOf(error));
    });
  }

  /** Set if a route has just declared a file. A page that is streamed could not wait for that later. */
  get pending(): Promise<void> | undefined {
    return hasUnbuilt() ? untilBuilt() : undefined;
  }

  /** Gives nothing for a text with no stand-in, and does not read it in an app that declares no file. */
  mentionsIn(text: string): Mentions | undefined {
    if (sources.size === 0 || !text.includes(ASSETS_PATH)) return undefined;
    const found = [...new Set(text.match(STAND_IN))].flatMap((standIn) => sources.get(standIn) ?? []);
    if (found.length === 0) return undefined;
    const waits = found.map(buildOf).flatMap((build) => (build.pending ? build.settled : []));
    return {
      hasIslands: found.some(({ kind }) => kind === "island"),
      pending: waits.length > 0 ? Promise.all(waits) : undefined,
      sources: found,
    };
  }

  /**
   * Replaces stand-ins by addresses. One whose file is not built only gets `basePath`; a request for it is
   * redirected once it is, or fails with the build's error.
   */
  place(text: string): string {
    const { basePath } = this.#server;
    return text.replace(STAND_IN, (standIn: string, at: number) => {
      const source = sources.get(standIn);
      if (source === undefined) return standIn;
      const { built } = buildOf(source);
      if (built) this.#used.add(built);
      // `c.href` and `c.redirect` have added it already. A host may be spelt like it.
      const isPlaced = text.endsWith(basePath, at) && text[at - basePath.length - 1] !== "/";
      return (isPlaced ? "" : basePath) + (built ? ASSETS_PATH + built.name : standIn);
    });
  }

  placeInHeaders({ reply }: Connection): void {
    if (sources.size === 0) return;
    for (const key of ["location", "link"]) {
      const value = [reply.getHeader(key) ?? []].flat().join(", ");
      if (this.mentionsIn(value)) reply.put(key, this.place(value));
    }
  }

  /** Finishes an answer's text, or a chunk of it. It throws if a file could not be built. */
  finish(c: Connection, text: string, isHtml: boolean, mentions = this.mentionsIn(text)): string {
    if (mentions === undefined) return text;
    for (const { error } of mentions.sources.map(buildOf)) if (error) throw error;
    const placed = this.place(text);
    if (!isHtml || !mentions.hasIslands || this.#started.has(c)) return placed;
    const url = escapeHtml(c.href(ASSETS_PATH + STARTER_NAME));
    const script = c.reply.nonce.own(`<script ${ASSET_ATTRIBUTE} src="${url}"></script>`);
    this.#started.add(c);
    return c.headersSent ? script + placed : addAssets(placed, script);
  }

  /** Whether a path below `ASSETS_PATH` is of something that has been declared here. */
  has(path: string): boolean {
    const name = path.slice(ASSETS_PATH.length);
    return sources.has(path) || name === STARTER_NAME || builtFile(name) !== undefined;
  }

  /** Answers a request below `ASSETS_PATH`. The request only picks among what the program has declared. */
  async serve(c: Connection): Promise<void> {
    if (c.method !== "GET" && c.method !== "HEAD")
      throw new HttpError(405, undefined, { headers: { allow: "GET, HEAD" } });
    const source = sources.get(c.path);
    if (source) {
      await buildOf(source).settled;
      c.setHeader("cache-control", "no-store");
      return c.redirect(this.finish(c, c.path, false));
    }
    const name = c.path.slice(ASSETS_PATH.length);
    const file = name === STARTER_NAME ? STARTER : (builtFile(name) ?? (await lateFile(name)));
    if (!file) throw new HttpError(404, undefined, { headers: { "cache-control": "no-store" } });
    const content = await file.read();
    c.setHeader("cache-control", "public, max-age=31536000, immutable");
    c.setHeader("x-content-type-options", "nosniff");
    c.reply.send(file.type, content);
  }
}

/** A file that another process has linked to, from code that has not run in this one. */
async function lateFile(name: string): Promise<BuiltFile | undefined> {
  if (!/^[\w-]+\.\w{8,16}(\.\w+)?$/.test(name)) return undefined;
  await untilBuilt();
  if (!builtFile(name) && !prebuiltSources())
    await (await import("./building/find-declared.ts")).buildUnrun();
  return builtFile(name);
}
