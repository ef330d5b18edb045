// How ioredis is loaded and set up. All of it holds for ioredis 5.0 and later.
import type { Redis, RedisOptions } from "ioredis";
import { ToolipsError } from "../../../base/error.ts";
import { onFirstUse } from "../../../base/first-use.ts";
import { badOption } from "../../../base/options.ts";

const ioredis = onFirstUse<typeof Redis>("ioredis");

/** With these ioredis neither queues, repeats nor times anything: the RedisConnection does what is needed. */
const FIXED = {
  keyPrefix: "",
  lazyConnect: false,
  enableOfflineQueue: false,
  maxRetriesPerRequest: 0,
  autoResubscribe: false,
  autoResendUnfulfilledCommands: false,
  commandTimeout: undefined,
  disconnectTimeout: 100,
  // During a handoff, ioredis 6 refuses commands while it claims to be ready.
  maintNotifications: "disabled",
} as const satisfies RedisOptions;

/** Refuses an address that ioredis would misread. It may hold a password, so no error shows it. */
export function checkAddress(given: string | URL): string {
  const address = `${given}`.trim();
  const refuse = (why: string): ToolipsError =>
    new ToolipsError(
      "BAD_OPTION",
      `RedisStore takes a URL such as "redis://127.0.0.1:6379", a rediss:// URL or the path of a socket, and ${why}.`,
    );
  if (!address.startsWith("/")) {
    if (!/^rediss?:\/\/./.test(address) || !URL.canParse(address))
      throw refuse(given ? "its argument is not one" : "its argument is missing");
    const { username, password, pathname } = new URL(address);
    if (!/^(?:\/\d+)?\/?$/.test(pathname)) throw refuse("the URL's path must be the number of a database");
    try {
      decodeURIComponent(`${username}:${password}`);
    } catch {
      throw refuse("its user or password has a broken escape; write a percent sign as %25");
    }
  }
  // ioredis lets the query override every other option.
  const query = new URLSearchParams(/\?.*/.exec(address)?.[0]);
  const fixed = Object.keys(FIXED).find((name) => query.has(name));
  if (fixed) throw refuse(`its query may not set ${fixed}, which the Store sets itself`);
  return address;
}

export function checkConnection(given: object): RedisOptions {
  if (typeof given !== "object" || given === null)
    throw badOption("connection", given, "an object of options for ioredis");
  if ("keyPrefix" in given) throw badOption("connection.keyPrefix", given.keyPrefix, "given as prefix");
  return given;
}

/** Gives a maker of clients, each of which starts to connect at once. */
export async function loadClients(address: string): Promise<(options: RedisOptions) => Redis> {
  try {
    // The module is itself the class. Early releases of ioredis 5 have no export named Redis.
    const Client = ioredis();
    return (options) => new Client(address, { ...options, ...FIXED });
  } catch (cause) {
    throw new ToolipsError("NO_IOREDIS", "RedisStore needs the package ioredis. Run: npm install ioredis", {
      cause,
    });
  }
}
