import { type Connection, Extension, HttpError } from "toolips";

class Maintenance extends Extension {
  closed = false;

  override onRequest(c: Connection) {
    if (this.closed && c.path !== "/health") throw new HttpError(503, "Back in a minute.");
  }

  override onResponse(c: Connection) {
    if (this.closed) c.setHeader("Retry-After", 60);
  }
}

export const maintenance = new Maintenance();
