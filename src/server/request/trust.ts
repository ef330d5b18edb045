// Which proxies are believed about a visitor.
import { onFirstUse } from "../../base/first-use.ts";
import { badOption } from "../../base/options.ts";

export type Trust = (address: string, hop: number) => boolean;

export const proxyAddr = onFirstUse<typeof import("proxy-addr")>("proxy-addr");

export function compileTrust(
  given: boolean | number | string | readonly string[] | undefined,
): Trust | undefined {
  if (!given) return undefined;
  if (given === true) return () => true;
  if (Number.isInteger(given) && (given as number) > 0) return (_, hop) => hop < (given as number);
  try {
    const list = typeof given === "string" ? given.split(",") : (given as string[]);
    return proxyAddr().compile(list.map((entry) => entry.trim()));
  } catch {
    throw badOption(
      "trustProxy",
      given,
      'true, a number of hops, or addresses such as "loopback" or "10.0.0.0/8"',
    );
  }
}
