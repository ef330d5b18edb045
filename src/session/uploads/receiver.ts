// The server's end of a page's uploads. Files travel over the page's own socket, so they pass the same
// guards as its events, and reach the process that holds the page.

import type { Binding } from "../../components/events/binding.ts";
import type { Callback } from "../../components/modifier/component-modifier.ts";
import type { Server } from "../../server/server.ts";
import type { MirrorNode } from "../mirror/node.ts";
import type { BrowserEvent, Chunk, FileOffer } from "../socket/messages.ts";
import type { Failure } from "./rules.ts";
import { refusalOf } from "./rules.ts";
import type { EventUpload } from "./spool.ts";
import { CANCELLED, discard, Transfer, type UploadOwner } from "./transfer.ts";

const LOST: Failure = { code: "UPLOAD_LOST", message: "The server lost the upload. Try again." };

/** The binding of an element that can be sent files for this event. */
function bindingFor(node: MirrorNode | undefined, slot: string | undefined): Binding | undefined {
  const isFileInput = node?.tag === "input" && node.attribute("type")?.toLowerCase() === "file";
  const takesFiles = slot === "change" ? isFileInput : slot === "submit" || slot === "drop";
  return takesFiles ? node?.own?.find((binding) => binding.slot === slot && binding.callback) : undefined;
}

/** A page receives one event's files at a time, which bounds what it can put on the disk. */
export class Receiver {
  readonly #page: UploadOwner;
  /** The latest transfer. One that failed is kept, for a browser that has yet to hear of it. */
  #transfer: Transfer | undefined;

  constructor(page: UploadOwner) {
    this.#page = page;
  }

  cancel(): void {
    this.#transfer?.fail(CANCELLED);
  }

  /** Takes an event of the upload slot: an offer of files for an element, or the cancelling of one. */
  control({ number, data, offered: files }: BrowserEvent, node: MirrorNode | undefined): void {
    if (files || data.upload === this.#transfer?.id) this.cancel();
    if (!files) return;
    const binding = bindingFor(node, data.type);
    const transfer = new Transfer(this.#page, number, files, binding?.options?.upload ?? {});
    this.#transfer = transfer;
    const refusal = node && binding ? this.#refusal(files, node, binding) : CANCELLED;
    if (refusal) transfer.fail(refusal);
    else transfer.start((this.#page.host.server as Server).limits.stall);
  }

  /** Takes a binary message. One for an upload that has ended is dropped. */
  chunk({ id, offset, bytes }: Chunk): void {
    if (id === this.#transfer?.id) this.#transfer.push(offset, bytes);
  }

  /** Answers a browser that asks how far an upload has got. */
  resume(id: number): void {
    const { queue, events, outbox } = this.#page;
    const step = (): void => {
      if (this.#transfer?.id === id) this.#transfer.resume();
      else outbox.say(["upload", { id, state: "lost", received: 0 }]);
    };
    if (this.#transfer?.id === id) step();
    // The offer may still be waiting its turn. One that has yet to arrive is answered when it does.
    else if (id <= events.received) queue.add(step);
  }

  /**
   * The callback for an event whose files have been sent, with the files, which the caller removes. If they
   * are not all here, the callback only reports that.
   */
  claim(id: number, node: MirrorNode | undefined, slot: string): [Callback | undefined, EventUpload[]] {
    const transfer = this.#transfer?.id === id ? this.#transfer : undefined;
    const binding = bindingFor(node, slot);
    if (!node || !binding) transfer?.fail(CANCELLED);
    if (!node || !binding || transfer?.failure) return [undefined, []];
    if (transfer) this.#transfer = undefined;
    // The element may have other options by now, or be another than the one that the files were offered to.
    const failure = transfer?.complete ? this.#refusal(transfer.offered, node, binding) : LOST;
    const files = transfer?.take() ?? [];
    if (!failure) return [binding.callback, files];
    discard(this.#page, files);
    if (transfer?.complete === false) transfer.fail(CANCELLED);
    const { onFailure } = binding.options?.upload ?? {};
    const report: Callback = (cm) => {
      cm.emit("toolips:error", failure);
      return onFailure ? onFailure(cm, failure) : cm.alert(failure.message);
    };
    return [report, []];
  }

  #refusal(files: readonly FileOffer[], node: MirrorNode, binding: Binding): Failure | undefined {
    const { limits } = this.#page.host.server as Server;
    return refusalOf(files, binding.options?.upload ?? {}, limits, node.attribute("accept") ?? undefined);
  }
}
