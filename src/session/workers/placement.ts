import { extname } from "node:path";
import type { Duplex } from "node:stream";
import type { Connection } from "../../server/connection.ts";
import type { Worker } from "../../server/workers/worker.ts";
import { Calls } from "../stores/calls.ts";
import { ParentStore } from "../stores/parent-store.ts";
import { checkToken, homeOf, type Ticket } from "../visitor.ts";

function service(name: string): URL {
  return new URL(`./${name}-service${extname(new URL(import.meta.url).pathname)}`, import.meta.url);
}

/** The Store that the primary keeps for its workers. */
export function primaryStore(worker: Worker): ParentStore {
  return new ParentStore(worker.connect(service("store")));
}

/** What a Placement needs of the registry. */
export interface PlacementHost {
  readonly settings: { readonly cookieName: string };
  readonly pages: ReadonlyMap<string, unknown>;
  release(page: string): Promise<void>;
}

/** Under `workers`, sends a page's socket to the worker that has the page, so its closures are reached. */
export class Placement {
  readonly #host: PlacementHost;
  readonly #worker: Worker;
  readonly #directory: Calls;

  constructor(host: PlacementHost, worker: Worker) {
    this.#host = host;
    this.#worker = worker;
    this.#directory = new Calls(worker.connect(service("directory")), {
      release: (page: string) => host.release(page),
    });
  }

  /** Gives whether another worker took the socket. If none did, the page is this one's to revive. */
  async forwardUpgrade(c: Connection, socket: Duplex, head: Buffer): Promise<boolean> {
    const home = await this.#find(c);
    return home !== undefined && this.#worker.forwardUpgrade(c, socket, head, home);
  }

  /** The same for a request about a page. */
  async forward(c: Connection): Promise<boolean> {
    const home = await this.#find(c);
    return home !== undefined && this.#worker.forward(c, home);
  }

  /** A worker that is stopping takes no socket, but may still be at work on the page. This waits until it has let go. */
  async takeOver(ticket: Ticket): Promise<void> {
    await this.#directory.ask("release", ticket.page, homeOf(ticket));
  }

  /** Says that a revived page lives here. Once this resolves, every worker knows. */
  async enter(page: { readonly id: string; onClose(callback: () => void): void }): Promise<void> {
    await this.#directory.ask("enter", page.id);
    page.onClose(() => this.#directory.tell("leave", page.id));
  }

  async #find(c: Connection): Promise<string | undefined> {
    const pass = checkToken(c.args.token ?? "", c, this.#host.settings.cookieName);
    if (!pass || this.#host.pages.has(pass.page) || this.#worker.isForwarded(c)) return undefined;
    return (await this.#directory.ask<string | undefined>("find", pass.page)) ?? homeOf(pass);
  }
}
