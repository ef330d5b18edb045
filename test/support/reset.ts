// Files that share a worker share its modules and its environment, so each leaves these as it found them.
import { afterAll, vi } from "vitest";

afterAll(() => {
  vi.useRealTimers().unstubAllEnvs().unstubAllGlobals();
});
