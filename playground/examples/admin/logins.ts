import { createHash, randomUUID, timingSafeEqual } from "node:crypto";
import type { Connection, PageConnection } from "toolips";
import { sql } from "./database.ts";

/** The demo's accounts share one password. A real shop keeps a salted scrypt hash for each, in a table. */
export const users = ["manager", "clerk"];
export const demoPassword = process.env.ADMIN_PASSWORD ? undefined : "demo";
const loginSeconds = 8 * 60 * 60;

type Login = { user: string; id: string };

const hash = (text: string): Buffer => createHash("sha256").update(text).digest();

/** Sets the cookie if the password is right. */
export function logIn(c: Connection, user: string, password: string): boolean {
  const right = timingSafeEqual(hash(password), hash(demoPassword ?? process.env.ADMIN_PASSWORD ?? ""));
  if (!right || !users.includes(user)) return false;
  c.setSealedCookie("login", { user, id: randomUUID() } satisfies Login, { maxAge: loginSeconds });
  return true;
}

export function userOf(c: Connection | PageConnection): string | undefined {
  const login = c.sealedCookie<Login>("login");
  return login && !sql("SELECT 1 FROM logouts WHERE id = ?").get(login.id) ? login.user : undefined;
}

/** A copy of the cookie would work until it expires, so its id is listed for that long. */
export function logOut(c: Connection): void {
  const id = c.sealedCookie<Login>("login")?.id;
  sql("DELETE FROM logouts WHERE expires < unixepoch()").run();
  sql("INSERT OR IGNORE INTO logouts VALUES (?, unixepoch() + ?)").run(id, loginSeconds);
  c.deleteCookie("login");
}
