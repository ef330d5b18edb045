import { Session } from "toolips";
import { userOf } from "./accounts.ts";

export const session = new Session({ authorize: (page) => userOf(page.connection) });
export const changes = session.room("changes");
