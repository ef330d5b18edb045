/** Arguments of an address with their new values; `null` removes one. */
export type ArgChanges = readonly (readonly [name: string, value: string | null])[];

/** An address with changed arguments. The server and the browser each apply this to the address they have. */
export function withArgs(address: URL | string, changes: ArgChanges): string {
  const url = new URL(address);
  for (const [name, value] of changes) {
    if (value === null) url.searchParams.delete(name);
    else url.searchParams.set(name, value);
  }
  return url.href;
}
