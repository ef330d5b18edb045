export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === "object" && typeof (value as PromiseLike<unknown> | null)?.then === "function";
}

/** Runs a user's callback that nothing waits for, so that neither a throw nor a rejection ends the process. */
export function guarded(callback: () => unknown, onError: (error: unknown) => void): void {
  try {
    const result = callback();
    if (isThenable(result)) result.then(undefined, onError);
  } catch (error) {
    onError(error);
  }
}

/** The listener or rejection handler for a failure that is dealt with elsewhere, or that nobody can mend. */
export function ignore(): void {}

/** A promise that may be left unawaited without ending the process. */
export function handled<T>(promise: Promise<T>): Promise<T> {
  promise.catch(ignore);
  return promise;
}
