import type { Connection } from "../../server/connection.ts";
import type { Settings } from "../options.ts";
import { newSecret, newTicket, secretOf, type Ticket, welcomeVisitor } from "../visitor.ts";

/** What a live page needs before the headers go: its name, and its visitor's cookie. */
export class Reservation {
  readonly secret: string;
  readonly ticket: Ticket;
  readonly #c: Connection;
  readonly #settings: Settings;

  /** A revival brings its own `ticket`. */
  constructor(c: Connection, settings: Settings, ticket?: Ticket) {
    this.#c = c;
    this.#settings = settings;
    this.secret = secretOf(c, settings.cookieName) ?? newSecret();
    this.ticket = ticket ?? newTicket(c, settings.secret);
  }

  setHeaders(): void {
    const c = this.#c;
    if (secretOf(c, this.#settings.cookieName) === undefined)
      welcomeVisitor(c, this.#settings, this.secret, this.ticket.page);
    // Unlike no-store, this lets the browser keep the page for its Back button.
    if (!/no-store/.test(`${c.getHeader("cache-control")}`))
      c.setHeader("cache-control", "private, no-cache");
  }
}
