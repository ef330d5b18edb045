import { type ArgChanges, LONGEST_HASH } from "./protocol.ts";

/** An address with changed arguments. The server and the browser each apply this to the address they have. */
export function withArgs(address: URL | string, changes: ArgChanges): string {
  const url = new URL(address);
  for (const [name, value] of changes) {
    if (value === null) url.searchParams.delete(name);
    else url.searchParams.set(name, value);
  }
  return url.href;
}

/** An address with another fragment, which has its `#` or is empty. A long one is cut, as the client cuts it. */
export function withHash(address: string, hash: string): string {
  const at = address.indexOf("#");
  if (hash === (at < 0 ? "" : address.slice(at))) return address;
  return Object.assign(new URL(address), { hash: hash.slice(0, LONGEST_HASH) }).href;
}
