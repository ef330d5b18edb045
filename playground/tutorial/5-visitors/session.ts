import { Session } from "toolips";

export const session = new Session();
export const changes = session.room("changes");
