import { ToolipsError } from "../../base/error.ts";
import type { Operation } from "../../components/modifier/operations.ts";
import { applyOperation } from "../mirror/apply.ts";
import type { Mirror } from "../mirror/mirror.ts";
import type { Page } from "../page/page.ts";
import type { Task } from "../page/runner.ts";
import type { PatchOperation } from "../protocol.ts";

/** The task that applies a broadcast to a page. One task, and one encoding, serves all pages that take it whole. */
export function broadcastTask(operations: readonly Operation[]): Task {
  const encoded = new Map<PatchOperation, string>(
    operations.map((operation) => [operation, JSON.stringify(operation)]),
  );
  const whole = `[${[...encoded.values()].join(",")}]`;
  let reported = false;

  const step = (page: Page): void => {
    const mirror = page.mirror as Mirror;
    const sent: PatchOperation[] = [];
    for (const operation of operations) {
      if (lacksTarget(mirror, operation)) continue;
      try {
        sent.push(...applyOperation(mirror, operation));
        page.overlay?.follow(operation);
        mirror.commit();
      } catch (cause) {
        mirror.rollback();
        const why = `A broadcast's ${operation[0]} was skipped on a page of ${page.route}: ${(cause as Error).message}`;
        if (!reported) page.registry.report(new ToolipsError("BROADCAST_FAILED", why, { cause }));
        reported = true;
      }
    }
    if (sent.length === operations.length && sent.every((one, index) => one === operations[index]))
      page.send(whole);
    else if (sent.length > 0)
      page.send(`[${sent.map((one) => encoded.get(one) ?? JSON.stringify(one)).join(",")}]`);
  };
  return { type: "broadcast", step };
}

function lacksTarget({ names }: Mirror, operation: Operation): boolean {
  const [kind, target] = operation;
  if (typeof target !== "string" || /^(title|alert|log|redirect)$/.test(kind)) return false;
  return !names.has(target) || (kind === "move" && !names.has(operation[2] as string));
}
