import { Logger, Service } from "../extensions/index.ts";
import type { Server } from "../server/index.ts";

/**
 * Where a server and its services can be reached, such as `udp://127.0.0.1:5353`. There are none to tell
 * if its Logger has printed them.
 */
export function untoldAddresses({ url, extensions }: Server): string[] {
  if (extensions.get(Logger)?.printsAddresses) return [];
  const services = [...extensions].filter((extension) => extension instanceof Service);
  return [url, ...services.map((service) => service.url)];
}

/** Prints where an app can be reached. An empty address, as of an app that opens no HTTP port, is left out. */
export function announce(addresses: readonly string[]): void {
  const list = addresses.filter(Boolean).join(" and ");
  if (list) console.log(`Listening on ${list}`);
}
