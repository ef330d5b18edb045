// A callback that has timed out cannot be stopped, and `page.state` is plain data that nothing watches. So each piece of
// async work is marked with the turn that began it, and whatever a piece of an overdue turn writes is taken back.
import { createHook, executionAsyncResource } from "node:async_hooks";
import { guarded, ignore } from "../base/promises.ts";

const TURN = Symbol("turn");
type Marked = { [TURN]?: object | null };

/** What can note its values, and go back to them. */
export interface Restorable {
  snapshot(): { restore(): void };
}

/** The turn whose synchronous part is running, or `null` in code that is set apart from any. */
let entered: object | null | undefined;
let followed = 0;
const overdue = new Map<object, Restorable>();
/** The piece of an overdue turn that is running. */
let piece:
  | { readonly id: number; readonly state: Restorable; readonly before: { restore(): void } }
  | undefined;

const marker = createHook({
  init(_id, _type, _trigger, resource: Marked) {
    const turn = entered === undefined ? (executionAsyncResource() as Marked)[TURN] : entered;
    if (turn) resource[TURN] = turn;
  },
});

const fence = createHook({
  before(id) {
    if (piece || entered !== undefined) return;
    const state = overdue.get((executionAsyncResource() as Marked)[TURN] as object);
    if (state) openPiece(id, state);
  },
  after(id) {
    if (piece?.id === id) closePiece();
  },
});

/** A throw in a hook ends the process. Only state that is not JSON throws here, and no callback can commit that. */
function openPiece(id: number, state: Restorable): void {
  guarded(() => {
    piece = { id, state, before: state.snapshot() };
  }, ignore);
}

function closePiece(): void {
  if (piece) guarded(() => piece?.before.restore(), ignore);
  piece = undefined;
}

/** Bun has no async hooks, and warns whoever asks for them. */
const hasHooks = process.versions.bun === undefined;

/** Marking slows every promise, so it is on only while a turn may need it. The result says that one no longer does. */
function hold(): () => void {
  if (followed++ === 0 && hasHooks) marker.enable();
  return () => void (--followed === 0 && marker.disable());
}

/** Runs code as a turn's own, or with `null` as nobody's. It may be called from an overdue turn, and its writes stand. */
export function runAs<T>(turn: object | null, run: () => T): T {
  const [outer, interrupted] = [entered, piece];
  closePiece();
  entered = turn;
  try {
    return run();
  } finally {
    entered = outer;
    if (interrupted) openPiece(interrupted.id, interrupted.state);
  }
}

/** Runs a turn so that its async work can be told from any other. */
export function follow(turn: object, run: () => Promise<void> | undefined): Promise<void> | undefined {
  const release = hold();
  let running: Promise<void> | undefined;
  try {
    running = runAs(turn, run);
    return running?.finally(release);
  } finally {
    if (!running) release();
  }
}

/** Takes back what a followed turn writes to `state` from now on, until the result is called. */
export function disown(turn: object, state: Restorable): () => void {
  const release = hold();
  if (overdue.set(turn, state).size === 1 && hasHooks) fence.enable();
  return () => {
    closePiece();
    overdue.delete(turn);
    if (overdue.size === 0) fence.disable();
    release();
  };
}
