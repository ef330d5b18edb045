import { type Connection, HttpError } from "toolips";
import { randomName } from "./run/random-name.ts";

/** A file for the user to save. */
export interface Download {
  name: string;
  bytes: Uint8Array;
}

const KEEP = 5 * 60_000;

/** Holds what a callback has made until the browser fetches it. */
export class Downloads {
  readonly #waiting = new Map<string, Download>();

  /** Gives the path to fetch it from. */
  offer(download: Download): string {
    const id = randomName();
    this.#waiting.set(id, download);
    setTimeout(() => this.#waiting.delete(id), KEEP).unref();
    return `/downloads/${id}`;
  }

  send(c: Connection<object>, id: string): ReturnType<Connection["download"]> {
    const download = this.#waiting.get(id);
    if (!download) throw new HttpError(404, "This download has expired. Export again.");
    return c.download(download.bytes, download.name);
  }
}
