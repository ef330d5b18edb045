/**
 * What `self.load` gives. It is tracked, so each view that reads it follows it.
 *
 * @example
 * const user: Load<User> = self.load("user", [id], (signal) => findUser(id, signal));
 */
export interface Load<T> {
  /** The last answer. It stays while the loader runs again, and if that fails. */
  readonly value: T | undefined;
  /** Why the last run failed, until the next one begins. */
  readonly error: Error | undefined;
  readonly loading: boolean;
  /** Runs the loader again, in place of any run that is under way. */
  readonly reload: () => void;
}

/**
 * The options of `self.load`.
 *
 * @example
 * self.load("cards", [], () => readCards(), { refreshOn: session.room("cards") });
 */
export interface LoadOptions {
  /** A room, or several, on whose messages the loader runs again. */
  readonly refreshOn?: { readonly name: string } | readonly { readonly name: string }[] | null | undefined;
}

/**
 * What `self.task` gives. It is tracked, so each view that reads it follows it.
 *
 * @example
 * const ask: Task<[question: string]> = self.task("ask", async (signal, question: string) => {
 *   for await (const word of answer(question, signal)) state.text += word;
 * });
 */
export interface Task<Args extends readonly unknown[] = []> {
  /** Runs the newest work, in place of any run that is under way. */
  readonly start: (...args: Args) => void;
  /** Aborts the work's signal. That is no error. */
  readonly stop: () => void;
  readonly running: boolean;
  /** Why the last run failed, until the next one begins. */
  readonly error: Error | undefined;
}
