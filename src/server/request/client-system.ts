import { onFirstUse } from "../../base/first-use.ts";

/**
 * The visitor's device, as its `User-Agent` header claims.
 *
 * @example
 * route("/", (c) => (c.clientSystem.mobile ? "small" : "large"));
 */
export interface ClientSystem {
  /** Such as `"Windows"`, `"iOS"` or `"Android"`; `"unknown"` if the header does not say. */
  readonly os: string;
  /** True for phones and tablets. */
  readonly mobile: boolean;
}

const uaParser = onFirstUse<typeof import("ua-parser-js")>("ua-parser-js");

export function clientSystemOf(userAgent = ""): ClientSystem {
  const parser = new (uaParser().UAParser)(userAgent);
  const { type } = parser.getDevice();
  return { os: parser.getOS().name ?? "unknown", mobile: type === "mobile" || type === "tablet" };
}
