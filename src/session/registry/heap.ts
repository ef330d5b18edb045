// What V8 can say about the heap: how large it may grow, and how full it really is.

const MiB = 1024 * 1024;

/**
 * The bytes that lasting objects may take before the process dies. V8's own figure includes the space for young
 * objects, which is most of a small heap, so the flag is read where there is one.
 */
export function heapLimit(): number {
  // Bun's heap has no limit but the machine's, and the figure that it gives follows its use so far.
  if (process.versions.bun) {
    const machine = process.getBuiltinModule("node:os").totalmem();
    return Math.min(machine, process.constrainedMemory?.() || machine) / 2;
  }
  const flags = `${process.env.NODE_OPTIONS} ${process.execArgv.join(" ")}`;
  const given = Number([...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1]);
  // This runs as toolips loads, even on workerd, which may have no node:v8.
  const all = process.getBuiltinModule("node:v8")?.getHeapStatistics().heap_size_limit ?? Infinity;
  return given > 0 ? Math.min(given * MiB, all) : all * 0.9;
}

/**
 * Tells the share of the heap that is in use after each full collection. At other times the figure is mostly garbage.
 * It goes on for as long as `tell` gives true and the result is kept.
 */
export function afterCollections(tell: (share: number) => boolean): object {
  const limit = heapLimit();
  const watcher = new FinalizationRegistry<undefined>(() => {
    if (tell(process.memoryUsage().heapUsed / limit)) watcher.register({}, undefined);
  });
  watcher.register({}, undefined);
  return watcher;
}
