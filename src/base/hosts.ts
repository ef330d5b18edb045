/**
 * How closely the host of a route names `hostname`, in the router's order: an exact host beats a wildcard, which
 * beats none. It is negative for another host.
 */
export function hostCloseness(host: string | undefined, hostname: string): number {
  if (host === undefined) return 0;
  if (host === hostname) return Number.POSITIVE_INFINITY;
  return host.startsWith("*.") && hostname.endsWith(host.slice(1)) ? host.length : -1;
}
