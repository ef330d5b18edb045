// How the clients reach the code that runs islands, which may be a script of its own, or absent.

export const ISLANDS = /* @__PURE__ */ Symbol.for("toolips.islands");

/** Runs an action that fires an event at `target`, once the islands that could listen for it have started. */
export type Gate = (target: Node, action: () => void) => void;

export const islandGate = (): Gate | undefined => (window as { [ISLANDS]?: Gate })[ISLANDS];
