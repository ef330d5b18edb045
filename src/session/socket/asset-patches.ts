import type { Server } from "../../server/server.ts";

/**
 * Gives a patch's operations, as JSON, with the addresses of the islands and assets in them. It gives a promise if
 * one of those has to be built first.
 */
export function withAssets(server: Server | undefined, operations: string): string | Promise<string> {
  const mentions = server?.assets.mentionsIn(operations);
  if (server === undefined || mentions === undefined) return operations;
  const all = mentions.hasIslands ? `[["islands"],${operations.slice(1)}` : operations;
  return mentions.pending?.then(() => server.assets.place(all)) ?? server.assets.place(all);
}
