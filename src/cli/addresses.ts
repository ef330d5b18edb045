import { Service } from "../extensions/index.ts";
import type { Extension } from "../server/index.ts";

/** The addresses of the extensions that serve on ports of their own, such as `udp://127.0.0.1:5353`. */
export function serviceAddresses(extensions: Iterable<Extension>): string[] {
  return [...extensions].flatMap((extension) => (extension instanceof Service ? extension.url : []));
}

/** Prints where an app can be reached. An app of only services has no `url`. */
export function announce(url: string, services: readonly string[]): void {
  console.log(`Listening on ${[url, ...services].filter(Boolean).join(" and ")}`);
}
