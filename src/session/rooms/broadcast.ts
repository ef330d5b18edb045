import { ToolipsError } from "../../base/error.ts";
import type { Operation } from "../../components/modifier/operations.ts";
import { targetsOf } from "../document/operations.ts";
import type { PageDocument } from "../document/page-document.ts";
import type { PatchOperation } from "../protocol.ts";
import type { Transaction } from "../transaction.ts";

/** What a broadcast needs of a page. */
export interface Recipient {
  readonly route: string;
  readonly host: { report(error: unknown): void };
  readonly document: PageDocument;
  transact(change: (transaction: Transaction) => void): PatchOperation[];
  send(operations: string): void;
}

/** Gives the step that applies a broadcast to a page. One encoding serves all pages that take it whole. */
export function broadcaster(operations: readonly Operation[]): (page: Recipient) => void {
  const encoded = new Map<PatchOperation, string>(
    operations.map((operation) => [operation, JSON.stringify(operation)]),
  );
  const whole = `[${[...encoded.values()].join(",")}]`;
  const steps = operations.map((operation) => ({ operation, targets: targetsOf(operation) }));
  let reported = false;

  const applyAll = (page: Recipient, transaction: Transaction): void => {
    const { document } = page;
    for (const { operation, targets } of steps) {
      if (!targets.every((name) => document.mirror.names.has(name))) continue;
      try {
        transaction.atomically(() => document.apply(operation));
      } catch (cause) {
        const why = `A broadcast's ${operation[0]} was skipped on a page of ${page.route}: ${(cause as Error).message}`;
        if (!reported) page.host.report(new ToolipsError("BROADCAST_FAILED", why, { cause }));
        reported = true;
      }
    }
  };

  return (page) => {
    const sent = page.transact((transaction) => applyAll(page, transaction));
    if (sent.length === operations.length && sent.every((one, index) => one === operations[index]))
      page.send(whole);
    else if (sent.length > 0)
      page.send(`[${sent.map((one) => encoded.get(one) ?? JSON.stringify(one)).join(",")}]`);
  };
}
