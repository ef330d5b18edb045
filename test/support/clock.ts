import { afterEach, vi } from "vitest";

/**
 * Call once at the top of a test file. The result stops this process's clock and timers for the present test,
 * and gives a function that moves time on. Sockets and files work as ever. `expect.poll` moves the time too.
 */
export function useClock(): () => (milliseconds: number) => void {
  // This runs before `onTestFinished`, where a server needs real timers to stop.
  afterEach(() => void vi.useRealTimers());
  return () => {
    vi.useFakeTimers({ toFake: ["Date", "setTimeout", "clearTimeout", "setInterval", "clearInterval"] });
    return (milliseconds) => void vi.advanceTimersByTime(milliseconds);
  };
}
