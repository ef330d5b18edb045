// The parent's end of a ParentStore.
import type { ChildProcess } from "node:child_process";
import { ignore } from "../../base/promises.ts";
import { Port, type ServicePort } from "../../server/workers/port.ts";
import { DEFAULT_LIMITS } from "../limits.ts";
import { Calls } from "./calls.ts";
import { MemoryStore } from "./memory-store.ts";
import type { Wrapped } from "./parent-store.ts";
import type { Store } from "./store.ts";

/**
 * Serves a Store to a process made by `child_process.fork`. A Session there uses it if its environment has
 * `TOOLIPS_PARENT_STORE=1`. The child's presence is forgotten when it exits, or when the result is called.
 *
 * @example
 * hostStore(fork("server.js", { env: { ...process.env, TOOLIPS_PARENT_STORE: "1" } }), store);
 */
export function hostStore(child: ChildProcess, store: Store): () => void {
  const ports = new Map<string, Port>();
  const receive = (wrapped: unknown): void => {
    const { toolipsStore, message } = (wrapped ?? {}) as Wrapped;
    if (typeof toolipsStore !== "string") return;
    if (!ports.has(toolipsStore)) {
      const port = new Port((message) => child.send({ toolipsStore, message }, ignore));
      ports.set(toolipsStore, port);
      serveStore(port, store);
    }
    ports.get(toolipsStore)?.receive(message);
  };
  const end = (): void => {
    child.off("message", receive).off("exit", endSoon).off("disconnect", endSoon);
    for (const port of ports.values()) port.close();
  };
  // The child's last messages may be read in the same turn as its exit.
  const endSoon = (): void => void setImmediate(end);
  child.on("message", receive).on("exit", endSoon).on("disconnect", endSoon);
  return end;
}

/** Answers one ParentStore. */
export function serveStore(port: ServicePort, store: Store): void {
  const subscriptions = new Map<number, () => void>();
  const members = new Map<string, readonly [room: string, page: string, owner: string]>();
  const forget = (): void => {
    for (const unsubscribe of subscriptions.values()) unsubscribe();
    for (const member of members.values()) store.setMember(...member, undefined);
    subscriptions.clear();
    members.clear();
  };
  const calls: Calls = new Calls(port, {
    load: store.load.bind(store),
    claim: store.claim.bind(store),
    save: store.save.bind(store),
    ...(store.append && { append: store.append.bind(store) }),
    delete: store.delete.bind(store),
    publish: store.publish.bind(store),
    members: store.members.bind(store),
    forget,
    subscribe(number: number, room: string) {
      const unsubscribe = store.subscribe(room, {
        onMessage: (message) => calls.tell("message", number, message),
        onPresence: () => calls.tell("presence", number),
      });
      subscriptions.set(number, unsubscribe);
    },
    unsubscribe(number: number) {
      subscriptions.get(number)?.();
      subscriptions.delete(number);
    },
    setMember(room: string, page: string, owner: string, presence: string | undefined) {
      const member = [room, page, owner] as const;
      if (presence === undefined) members.delete(JSON.stringify(member));
      else members.set(JSON.stringify(member), member);
      store.setMember(room, page, owner, presence);
    },
  });
  port.onClose(forget);
  if (store instanceof MemoryStore) port.onClose(tellWhenFull(calls, store));
}

/** The records are on this process's heap, but only the other can refuse pages. The result stops the telling. */
function tellWhenFull(calls: Calls, store: MemoryStore): () => void {
  let wasFull = false;
  const timer = setInterval(() => {
    const isFull = store.heldBytes > DEFAULT_LIMITS.memory;
    if (isFull !== wasFull) calls.tell("full", isFull);
    wasFull = isFull;
  }, 100).unref();
  return () => clearInterval(timer);
}
