import type { Nonce } from "../../server/response/nonce.ts";
import type { Server } from "../../server/server.ts";
import { PROTOCOL_REVISION, type ServerMessage } from "../protocol.ts";
import { withAssets } from "./asset-patches.ts";
import { sendInParts, sendText } from "./frames.ts";
import { withAdditionsOnly } from "./grown-text.ts";
import type { Link } from "./link.ts";
import { pack } from "./packing.ts";
import { forRevision1 } from "./released-operations.ts";
import { trace } from "./trace.ts";

/** The empty list that all idle pages share. It is never added to. */
const NOTHING: string[] = [];

/**
 * A page's patches on their way to the browser. Each is kept until it is acknowledged, so that a new
 * socket can be given what the old one lost. When too much is kept, the page is marked for a re-sync
 * and patches are dropped, so a slow or absent reader costs a bounded amount of memory.
 */
export class Outbox {
  nonce: Nonce | undefined;
  #socket: Link | undefined;
  /** A longer message goes in parts, or with 0, none does. */
  #partSize = 0;
  #revision = PROTOCOL_REVISION;
  #packs = false;
  #number = 0;
  #done = 0;
  #stale = false;
  /** Each patch as two strings: its numbers, and its operations, which a broadcast shares among pages. */
  #kept = NOTHING;
  #size = 0;
  readonly #host: { readonly server: Server | undefined } | undefined;
  /** Set while a patch waits for an asset to be built. Later messages go behind it. */
  #waiting: Promise<void> | undefined;

  constructor(host?: { readonly server: Server | undefined }, nonce?: Nonce) {
    this.nonce = nonce;
    this.#host = host;
  }

  get socket(): Link | undefined {
    return this.#socket;
  }

  /** The number of the last patch. */
  get number(): number {
    return this.#number;
  }

  /** The last event that has finished. */
  get done(): number {
    return this.#done;
  }

  /** Whether the browser can no longer be brought up to date by patches. */
  get stale(): boolean {
    return this.#stale;
  }

  /** The characters in the patches that are kept. */
  get size(): number {
    return this.#size;
  }

  /** The same, but for the oldest, which may be a whole page that is still on its way. */
  get sizeAfterFirst(): number {
    return this.#size - (this.#kept[1]?.length ?? 0);
  }

  /** Whether the browser has acknowledged every patch that was sent. */
  get caughtUp(): boolean {
    return this.#kept.length === 0;
  }

  sendOn(socket: Link | undefined, revision = this.#revision, partSize = 0, packs = false): void {
    this.#packs = packs;
    this.#partSize = partSize;
    this.#socket = socket;
    this.#revision = revision;
  }

  /** Has the patches from now on say that the events up to this one have finished. */
  finish(event: number): void {
    this.#done = event;
  }

  markStale(): void {
    this.#stale = true;
  }

  /** Takes patches again. The next must be a re-sync. */
  markFresh(): void {
    this.#stale = false;
  }

  /** Sends operations that are JSON already. `cause` is the event that they answer, or 0. */
  push(operations: string, cause: number, limit: number): void {
    if (this.#size > limit) this.#stale = true;
    if (this.#stale) return;
    const head = `[${++this.#number},${this.#done},${cause},`;
    if (this.#kept === NOTHING) this.#kept = [head, operations];
    else this.#kept.push(head, operations);
    this.#size += head.length + operations.length;
    this.#sendPatch(head, operations);
  }

  /** Sends a message that is not kept. */
  say(message: ServerMessage): void {
    this.#send(JSON.stringify(message));
  }

  /** Drops the patches up to this number. */
  acknowledge(seen: number): void {
    const count = this.#kept.length - 2 * Math.max(0, this.#number - seen);
    if (count === this.#kept.length) this.#dropAll();
    else if (count > 0) for (const part of this.#kept.splice(0, count)) this.#size -= part.length;
  }

  /** Sends again all that comes after `seen`. If some of that is gone, the page becomes stale. */
  replay(seen: number): void {
    if (seen < this.#number - this.#kept.length / 2 || seen > this.#number) this.restartAt(seen);
    this.acknowledge(seen);
    for (let at = 0; at < this.#kept.length; at += 2)
      this.#sendPatch(this.#kept[at] as string, this.#kept[at + 1] as string);
  }

  /** Goes on from the browser's number, with a re-sync to come. */
  restartAt(seen: number): void {
    this.#number = seen;
    this.#stale = true;
    this.#dropAll();
  }

  #dropAll(): void {
    this.#kept = NOTHING;
    this.#size = 0;
  }

  #sendPatch(head: string, operations: string): void {
    if (this.#socket === undefined) return;
    const spoken = this.#revision === 1 ? forRevision1(operations) : withAdditionsOnly(operations);
    const placed = withAssets(this.#host?.server, this.nonce?.stampJson(spoken) ?? spoken);
    this.#send(typeof placed === "string" ? `${head}${placed}]` : placed.then((text) => `${head}${text}]`));
  }

  #send(text: string | Promise<string>): void {
    const socket = this.#socket;
    if (socket === undefined) return;
    if (typeof text === "string" && this.#waiting === undefined) this.#write(socket, text);
    else this.#sendLater(socket, text);
  }

  #sendLater(socket: Link, text: string | Promise<string>): void {
    const turn = Promise.all([text, this.#waiting]).then(([ready]) => {
      if (this.#waiting === turn) this.#waiting = undefined;
      if (this.#socket === socket) this.#write(socket, ready);
    });
    this.#waiting = turn;
  }

  #write(socket: Link, text: string): void {
    trace(true, text);
    const sent = this.#packs ? pack(text) : text;
    if (this.#partSize > 0 && sent.length > this.#partSize) sendInParts(socket, sent, this.#partSize);
    else sendText(socket, sent);
  }
}
