import { Session } from "toolips";
import { userOf } from "./logins.ts";

/** `authorize` guards pages that are already open: it runs before each of their events. */
export const session = new Session({
  authorize: (page) => userOf(page.connection) !== undefined,
});

/** Every open page is in this room, and hears what the others change. */
export const notices = session.room<{ text: string }>("notices");
