import { createHash, randomBytes, scrypt, timingSafeEqual } from "node:crypto";
import type { Connection, PageConnection } from "toolips";
import { db } from "./database.ts";

await db.executeMultiple(`
  CREATE TABLE IF NOT EXISTS users (name TEXT PRIMARY KEY, salt TEXT NOT NULL, hash TEXT NOT NULL);
  CREATE TABLE IF NOT EXISTS logins (id TEXT PRIMARY KEY, user TEXT NOT NULL, expires INTEGER NOT NULL);
`);

const WEEK = 7 * 24 * 60 * 60;

// scrypt is slow on purpose, so that guessing the passwords of a stolen database is slow too.
const hashOf = (password: string, salt: string) =>
  new Promise<Buffer>((resolve, reject) => {
    scrypt(password.normalize(), salt, 32, { p: 5 }, (error, hash) =>
      error ? reject(error) : resolve(hash),
    );
  });

// The database holds only a hash of each cookie, so a copy of the database logs nobody in.
const idOf = (token = "") => createHash("sha256").update(token).digest("hex");

/** Gives false if the name is taken. */
export async function addUser(name: string, password: string): Promise<boolean> {
  const salt = randomBytes(16).toString("hex");
  const hash = (await hashOf(password, salt)).toString("hex");
  const added = await db.execute("INSERT OR IGNORE INTO users VALUES (?, ?, ?)", [name, salt, hash]);
  return added.rowsAffected === 1;
}

export async function checkPassword(name: string, password: string): Promise<boolean> {
  const [user] = (await db.execute("SELECT * FROM users WHERE name = ?", [name])).rows;
  if (!user) return false;
  return timingSafeEqual(await hashOf(password, String(user.salt)), Buffer.from(String(user.hash), "hex"));
}

export async function startLogin(c: Connection, user: string): Promise<void> {
  const token = randomBytes(32).toString("base64url");
  await db.execute("INSERT INTO logins VALUES (?, ?, unixepoch() + ?)", [idOf(token), user, WEEK]);
  c.setCookie("ask-login", token, { maxAge: WEEK });
}

export async function endLogin(c: Connection): Promise<void> {
  await db.execute("DELETE FROM logins WHERE id = ? OR expires <= unixepoch()", [
    idOf(c.cookies["ask-login"]),
  ]);
  c.deleteCookie("ask-login");
}

/** The name of the user who is logged in, if there is one. */
export async function userOf(c: Connection | PageConnection): Promise<string | undefined> {
  const sql = "SELECT user FROM logins WHERE id = ? AND expires > unixepoch()";
  const [login] = (await db.execute(sql, [idOf(c.cookies["ask-login"])])).rows;
  return login && String(login.user);
}
