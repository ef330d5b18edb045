// Tells which task or loader a refused write came from. Throwing it there could end the process, since the write may
// be in a listener or a timer that the task has set up, so the task is failed from outside.
import { AsyncMark } from "./async-mark.ts";

interface Mark {
  /** Unset once the run is over: a connection that the task opened keeps the mark, and must not keep the page. */
  run: { readonly page: object; fail(error: unknown): void } | undefined;
}

const marks = new AsyncMark<Mark>();

/** Runs a task's work, so that `failTask` knows its code after an `await` too. */
export async function followTask(
  run: NonNullable<Mark["run"]>,
  signal: AbortSignal,
  work: () => unknown,
): Promise<unknown> {
  const mark: Mark = { run };
  const release = (): void => {
    if (mark.run) marks.release();
    mark.run = undefined;
  };
  marks.hold();
  signal.addEventListener("abort", release);
  try {
    return await marks.run(mark, work);
  } finally {
    release();
  }
}

/** Runs code that a task may have led to, such as a loader, but that is not the task's. */
export function outsideTasks(code: () => void): void {
  if (marks.current?.run) marks.run(undefined, code);
  else code();
}

/** Fails the page's task whose code is running. It gives whether there is one. */
export function failTask(page: object, error: unknown): boolean {
  const run = marks.current?.run;
  if (run?.page !== page) return false;
  run.fail(error);
  return true;
}
