import { Jobs, route } from "toolips";

// In an app, take this type from the module: import type * as work from "./work.ts", then Jobs<typeof work>.
type Work = { nthPrime(n: number): number };

export const jobs = new Jobs<Work>(new URL("./work.ts", import.meta.url));

export const primes = route("/primes", async (c) => ({
  one: await jobs.run("nthPrime", [100_000], { signal: c.signal }),
  many: await jobs.map("nthPrime", [10, 100, 1000]),
}));
