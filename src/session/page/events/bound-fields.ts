// Keeps the fields that `model` binds equal to their state. A diff is enough until the user edits one: after that the
// browser spares what looks like a draft, and a refused entry leaves the HTML as it was.
import { RECALL, type Tie } from "../../../components/events/model-prop.ts";
import { merge } from "../../../components/events/rebase.ts";
import { elementAt } from "../../document/addressing.ts";
import { tieOf } from "../../document/overrule.ts";
import type { PageDocument } from "../../document/page-document.ts";
import { identityIn } from "../../mirror/identity.ts";
import type { MirrorNode } from "../../mirror/node.ts";
import { isToggle } from "../../mirror/values.ts";
import type { EventAddress, PatchOperation } from "../../protocol.ts";
import type { BrowserEvent } from "../../socket/messages.ts";
import type { Outbox } from "../../socket/outbox.ts";
import type { Participant, Transaction } from "../../transaction.ts";

/** Code has put `value` in the place of `base`, in this patch. */
type Rewrite = readonly [patch: number, base: string, value: string];

/** A field that the user has edited. */
interface Edited {
  node: MirrorNode;
  readonly address: EventAddress;
  tie: Tie;
  /** What the browser's field holds, once it has all the patches. */
  text: string;
  /** The state that this text stands for. `1.50` stands for 1.5, and half a number for the last whole one. */
  meaning: string;
  /** The rewrites that the browser may not have had when it made its next event. */
  rewrites: readonly Rewrite[];
  /** The tie's count of writes when the turn began. */
  writes: number;
}

/** A field that reads just as its state does is followed only while it is among the last few that were edited. */
const RECENT = 4;
const MOST_FIELDS = 200;
const MOST_REWRITES = 50;
/** The types of input whose text can be merged. A number or a date is right only as a whole. */
const MERGEABLE = /^(text|search|url|tel|email|password)$/i;

export class BoundFields implements Participant {
  readonly #document: PageDocument;
  readonly #outbox: Outbox;
  /** The newest comes first. */
  #edited: Edited[] = [];
  #event: BrowserEvent | undefined;
  /** The field whose entry the turn answers. */
  #entered: Edited | undefined;

  constructor(document: PageDocument, outbox: Outbox) {
    this.#document = document;
    this.#outbox = outbox;
  }

  beginTurn(event: BrowserEvent | undefined, transaction: Transaction): void {
    this.#event = event;
    this.#entered = undefined;
    this.#edited = this.#edited.filter((field, age) => {
      if (event) field.rewrites = field.rewrites.filter(([patch]) => patch > event.seen);
      field.writes = field.tie.writes;
      const isNeeded = age < RECENT || !field.tie.isTyped || field.text !== field.meaning;
      return isNeeded && age < MOST_FIELDS && !isToggle(field.node);
    });
    transaction.join(this);
  }

  /** Writes an event's entry to the state. Text that was typed before a rewrite arrived is merged with that. */
  take(node: MirrorNode, tie: Tie, { address, data }: BrowserEvent): void {
    const known = this.#edited.find((field) => this.#locate(field) === node);
    const rewrites = known?.rewrites ?? [];
    if (data.value !== undefined)
      data.value = rewrites.reduce((now, [, base, value]) => merge(base, now, value), data.value);
    const [text, meaning] = [data.value ?? "", tie.meaningOf(data)];
    this.#entered = { node, address, tie, text, meaning, rewrites, writes: 0 };
    this.#edited = [this.#entered, ...this.#edited.filter((field) => field !== known)];
    if (data.type !== RECALL) tie.take(data);
  }

  /** The views have run by now. */
  prepare(transaction: Transaction): void {
    const all = this.#edited;
    transaction.onRollback(() => {
      this.#edited = all;
    });
    this.#edited = all.filter((field) => {
      const node = this.#locate(field);
      const tie = node && tieOf(node);
      if (!node || !tie) return false;
      const before = { ...field };
      transaction.onRollback(() => Object.assign(field, before));
      const isDue = tie.meaning !== field.meaning || this.#wasReset(field, tie);
      Object.assign(field, { node, tie, meaning: tie.meaning });
      if (isDue && tie.isTyped) transaction.record([this.#rewrite(field)]);
      else if (isDue) this.#document.impose(node);
      field.writes = tie.writes;
      return true;
    });
  }

  /** Whether the user did something, other than typing, that set the state to what it was. `1e` then gives way. */
  #wasReset({ tie: old, text, writes }: Edited, tie: Tie): boolean {
    if (!tie.isTyped || this.#event === undefined || this.#event.data.type === "input" || this.#entered)
      return false;
    // Half a date reads as nothing.
    return (text !== tie.meaning || text === "") && (!areSame(old, tie) || tie.writes !== writes);
  }

  /** Gives the operation that has a typed field show its state. */
  #rewrite(field: Edited): PatchOperation {
    const { node, tie, text, meaning } = field;
    const document = this.#document;
    const address = document.mirror.addressOf(node);
    // Code is to judge composed text when it is whole.
    if (field === this.#entered && this.#event?.data.composing) return ["reenter", address];
    const merges = typeof tie.value === "string" && MERGEABLE.test(node.attribute("type") ?? "text");
    if (node.name !== undefined) document.overlay?.dropEntry(node.name);
    field.text = meaning;
    if (merges)
      field.rewrites = [...field.rewrites.slice(-MOST_REWRITES), [this.#outbox.number + 1, text, meaning]];
    return ["entry", address, meaning, merges ? text : null];
  }

  /** A render may have put another node in a field's place, and other elements before it. */
  #locate({ node, address, tie }: Edited): MirrorNode | undefined {
    const { mirror } = this.#document;
    if (isBelow(mirror.root, node)) return node;
    const isIt = (other: MirrorNode): boolean =>
      areSame(tie, tieOf(other)) && identityIn(other) === identityIn(node);
    const there = elementAt(mirror, address, false);
    return there && isIt(there) ? there : (mirror.root.search(`<${node.tag}`).find(isIt) ?? there);
  }
}

/** A node that a render has dropped still knows its parent. */
function isBelow(root: MirrorNode, node: MirrorNode): boolean {
  const { parent } = node;
  return parent === undefined ? node === root : isBelow(root, parent) && node.index >= 0;
}

function areSame(one: Tie, other: Tie | undefined): boolean {
  return one.state === other?.state && one.key === other.key;
}
