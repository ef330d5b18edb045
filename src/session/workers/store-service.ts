// Runs in the primary: the Store that all workers share when the app names none.
import type { ServicePort } from "../../server/workers/port.ts";
import type { ServiceCaller } from "../../server/workers/worker.ts";
import { serveStore } from "../stores/host-store.ts";
import { MemoryStore } from "../stores/memory-store.ts";

/** An app has one primary, but a primary may run several apps. */
const stores = new WeakMap<object, MemoryStore>();

export default function storeService(port: ServicePort, { cluster }: ServiceCaller): void {
  const store = stores.get(cluster) ?? new MemoryStore();
  stores.set(cluster, store);
  serveStore(port, store);
}
