import { ignore } from "../../base/promises.ts";
import { whileRendering } from "../state/readers.ts";
import type { WorkHost } from "../view/work/work.ts";

/** The host of work that has no live page: nothing is undone there, and no room is heard. */
export function detachedHost(
  report: WorkHost["report"],
  settling?: { onCommit(action: () => void): void; waitFor: WorkHost["waitFor"] },
): WorkHost {
  return {
    settles: settling !== undefined,
    transaction: { onCommit: settling?.onCommit ?? ignore, onRollback: ignore },
    apart: (run) => whileRendering(undefined, undefined, run),
    report,
    follow: () => ignore,
    waitFor: settling?.waitFor ?? ignore,
  };
}
