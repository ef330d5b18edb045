import { Connection, MobileConnection, route } from "toolips";

class BotConnection extends Connection {
  static override matches(c: Connection) {
    return /bot/i.test(c.headers["user-agent"] ?? "");
  }
}

export const home = route(
  route("/", BotConnection, "For crawlers"),
  route("/", MobileConnection, "For phones and tablets"),
  route("/", "For everyone else"),
);
