/** Stops gracefully at the first SIGINT or SIGTERM. A second one ends the process at once, as by default. */
export function stopOnSignal(stop: () => Promise<void>): void {
  const handle = (): void => {
    process.off("SIGINT", handle).off("SIGTERM", handle);
    void stop().finally(() => process.exit());
  };
  process.on("SIGINT", handle).on("SIGTERM", handle);
}
