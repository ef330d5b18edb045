import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import { sql } from "./database.ts";

/** The demo's accounts share one password. A real shop keeps a salted scrypt hash for each, in a table. */
export const users = ["manager", "clerk"];
export const demoPassword = process.env.ADMIN_PASSWORD ? undefined : "demo";
export const loginSeconds = 8 * 60 * 60;

const hash = (text: string): Buffer => createHash("sha256").update(text).digest();

/** Gives a ticket for the cookie if the password is right. Only its hash is stored. */
export function logIn(user: string, password: string): string | undefined {
  const right = timingSafeEqual(hash(password), hash(demoPassword ?? process.env.ADMIN_PASSWORD ?? ""));
  if (!right || !users.includes(user)) return undefined;
  const ticket = randomBytes(24).toString("base64url");
  sql("DELETE FROM logins WHERE expires < unixepoch()").run();
  sql("INSERT INTO logins VALUES (?, ?, unixepoch() + ?)").run(hash(ticket), user, loginSeconds);
  return ticket;
}

export function userOf(ticket = ""): string | undefined {
  return sql<[Buffer], string>("SELECT user FROM logins WHERE ticket_hash = ? AND expires > unixepoch()")
    .pluck()
    .get(hash(ticket));
}

export function logOut(ticket = ""): void {
  sql("DELETE FROM logins WHERE ticket_hash = ?").run(hash(ticket));
}
