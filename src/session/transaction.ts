import type { PatchOperation } from "./protocol.ts";

/** Something that takes part in a transaction as a whole, and not through one undo for each change. */
export interface Participant {
  /** Does the work that is still due. It may change the page and record operations, or throw to refuse. */
  prepare?(transaction: Transaction): void;
  /** Throws to refuse the commit. All have prepared by now, so it must change nothing that others see. */
  check?(): void;
  /** It must not throw. */
  commit?(): void;
  /** Goes back to the last commit. It must not throw. */
  rollback?(): void;
}

/**
 * The changes of one turn on a page, which stand or fall together. Each change is made at once, so that it
 * can be read back, and notes here how to undo it and what the browser needs for it. A transaction may
 * commit several times, once for each `flush`.
 */
export class Transaction {
  #operations: PatchOperation[] = [];
  #undos: (() => void)[] | undefined;
  #deferred: (() => void)[] | undefined;
  #participants: Participant[] | undefined;
  #open = true;

  get open(): boolean {
    return this.#open;
  }

  /** Adds to the patch that the next commit gives. */
  record(operations: readonly PatchOperation[]): void {
    if (this.#open) for (const operation of operations) this.#operations.push(operation);
  }

  /** Notes how to undo a change. Undos run newest first, and must not throw. */
  onRollback(undo: () => void): void {
    if (this.#undos) this.#undos.push(undo);
    else if (this.#open) this.#undos = [undo];
  }

  /** Puts off until the commit something that could not be undone. It must not throw. */
  onCommit(action: () => void): void {
    if (!this.#open) return void action();
    this.#deferred ??= [];
    this.#deferred.push(action);
    this.onRollback(() => this.#deferred?.pop());
  }

  /** Adds a participant, once, for the rest of the transaction. One may join while others prepare. */
  join(participant: Participant): void {
    if (this.#participants?.includes(participant)) return;
    if (this.#participants) this.#participants.push(participant);
    else if (this.#open) this.#participants = [participant];
  }

  /**
   * A savepoint, since a callback may catch an error and go on. If `change` throws, its undos run and its
   * operations are dropped. Participants hear nothing of it.
   */
  atomically<T>(change: () => T): T {
    const undos = this.#undos?.length ?? 0;
    const operations = this.#operations.length;
    try {
      return change();
    } catch (error) {
      this.#undo(undos, operations);
      throw error;
    }
  }

  /** Makes the changes so far stand, and gives their operations. If a participant throws, nothing stands yet. */
  commit(): PatchOperation[] {
    const participants = this.#participants;
    if (participants) {
      for (const one of participants) one.prepare?.(this);
      for (const one of participants) one.check?.();
      for (const one of participants) one.commit?.();
    }
    const operations = this.#operations;
    const deferred = this.#deferred;
    this.#operations = [];
    this.#undos = this.#deferred = undefined;
    if (deferred) for (const action of deferred) action();
    return operations;
  }

  /** Takes back all since the last commit. */
  rollback(): void {
    this.#undo(0, 0);
    for (const one of this.#participants ?? []) one.rollback?.();
  }

  /** From now on nothing is noted, so a change simply stands. */
  end(): this {
    this.#open = false;
    this.#undos = this.#participants = undefined;
    return this;
  }

  #undo(undos: number, operations: number): void {
    for (const undo of this.#undos?.splice(undos).reverse() ?? []) undo();
    this.#operations.length = operations;
  }
}

/** What a page has between turns, and while it is first rendered. */
export const NO_TRANSACTION: Transaction = new Transaction().end();
