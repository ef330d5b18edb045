import type { Connection } from "../../server/connection.ts";
import type { Settings } from "../options.ts";
import { newSecret, newTicket, secretOf, type Ticket, welcomeVisitor } from "../visitor.ts";

/** What a live page needs before the headers go: its name, and its visitor's cookie. */
export class Reservation {
  readonly secret: string;
  readonly ticket: Ticket;
  readonly #c: Connection;
  readonly #cookieName: string;

  /** A revival brings its own `ticket`. */
  constructor(c: Connection, { cookieName, secret }: Settings, ticket?: Ticket) {
    this.#c = c;
    this.#cookieName = cookieName;
    this.secret = secretOf(c, cookieName) ?? newSecret();
    this.ticket = ticket ?? newTicket(c, secret);
  }

  setHeaders(): void {
    const c = this.#c;
    if (secretOf(c, this.#cookieName) === undefined)
      welcomeVisitor(c, this.#cookieName, this.secret, this.ticket.page);
    // Unlike no-store, this lets the browser keep the page for its Back button.
    if (!/no-store/.test(`${c.getHeader("cache-control")}`))
      c.setHeader("cache-control", "private, no-cache");
  }
}
