import { randomBytes } from "node:crypto";

/** An unguessable name that is safe in an address. */
export function randomName(): string {
  return randomBytes(16).toString("hex");
}
