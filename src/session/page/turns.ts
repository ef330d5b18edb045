import type { PatchOperation } from "../protocol.ts";
import { NO_TRANSACTION, Transaction } from "../transaction.ts";
import { Weight } from "./weight.ts";

/** What a page can do to the callback that is running. */
export interface Running {
  blame(error: Error): void;
  abort(): void;
  stopClock(): void;
}

/** The half of a PageCore that knows the turn that is running: its transaction, its callback and what it adds in weight. */
export class Turns {
  readonly weight: Weight = new Weight();
  /** It is set for the turn of a callback. */
  running: Running | undefined;
  #transaction = NO_TRANSACTION;

  /** The transaction of the turn that is running. */
  get transaction(): Transaction {
    return this.#transaction;
  }

  /** Opens the transaction of a turn. */
  beginTurn(): Transaction {
    this.#transaction = new Transaction();
    this.weight.beginTurn();
    return this.#transaction;
  }

  endTurn(): void {
    this.#transaction.end();
    this.#transaction = NO_TRANSACTION;
    this.running = undefined;
    this.weight.endTurn();
  }

  /** Makes a step's changes in a transaction, and gives their operations. */
  transact(change: (transaction: Transaction) => void): PatchOperation[] {
    const transaction = this.beginTurn();
    try {
      change(transaction);
      return transaction.commit();
    } catch (error) {
      transaction.rollback();
      throw error;
    } finally {
      this.endTurn();
    }
  }

  /** Fails the callback that is running, if there is one. */
  blame(error: Error): boolean {
    this.running?.blame(error);
    return this.running !== undefined;
  }
}
