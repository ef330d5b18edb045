// Notices views that keep one another running. A render cannot write state, but a mount can, and so can a promise that
// a render makes. Both happen before the event loop moves on, which tells them from timers and from I/O.

/** How many turns in a row may each cause the next. */
export const LONGEST_CASCADE = 100;

export const cascade = {
  /** While a turn and the promises that it settles are running, how many turns in a row have led to it. */
  depth: 0,

  begin(depth: number): void {
    cascade.depth = depth;
    // A tick that is asked for from a promise runs when no more promises are waiting.
    queueMicrotask(() => process.nextTick(end));
  },
};

function end(): void {
  cascade.depth = 0;
}
