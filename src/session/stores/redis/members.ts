import { ignore } from "../../../base/promises.ts";
import type { RedisConnection } from "./redis-connection.ts";
import type { SCRIPTS } from "./scripts.ts";

const AUDITED_AT_ONCE = 500;

interface Member {
  readonly owner: string;
  readonly presence: string;
  /** Whether Redis has had it. */
  listed: boolean;
}

type Entry = readonly [order: number, process: string, owner: string, presence: string];

/** Presence in Redis, under a lease. This process's own members are kept here too, to list them again. */
export class Members {
  readonly #process: string;
  readonly #prefix: string;
  readonly #lease: number;
  readonly #own = new Map<string, Map<string, Member>>();
  #connection: RedisConnection | undefined;
  #timer: NodeJS.Timeout | undefined;
  /** Whether Redis refused a change, and so no longer has what this process has. */
  #astray = false;

  constructor(process: string, prefix: string, lease: number) {
    this.#process = process;
    this.#prefix = prefix;
    this.#lease = lease;
  }

  /** Starts to use Redis, which may have lost everything or kept members that have since left. */
  resume(connection: RedisConnection): void {
    this.#connection = connection;
    this.#restore();
    this.#timer = setInterval(() => this.#beat(), this.#lease / 3).unref();
  }

  suspend(): void {
    clearInterval(this.#timer);
    this.#connection = undefined;
  }

  async resign(): Promise<void> {
    this.#own.clear();
    await this.#run("resign")?.catch(ignore);
  }

  set(room: string, page: string, owner: string, presence: string | undefined): void {
    const members = this.#own.get(room) ?? new Map<string, Member>();
    if (presence !== undefined) {
      const member = { owner, presence, listed: false };
      const wasListed = members.get(page)?.listed;
      this.#own.set(room, members.set(page, member));
      this.#list(room, page, member, wasListed);
      return;
    }
    if (members.get(page)?.owner === owner && members.delete(page) && members.size === 0)
      this.#own.delete(room);
    this.#run("unlist", room, page, owner)?.catch(this.#strayed);
  }

  /** A room's members, or while Redis is out of reach, those of this process. */
  async get(room: string): Promise<string[]> {
    const texts = await this.#connection
      ?.command((redis) => redis.hvals(`${this.#prefix}members:${room}`))
      .catch(ignore);
    if (!texts) return Array.from(this.#own.get(room)?.values() ?? [], ({ presence }) => presence);
    const entries = texts.map((text): Entry => JSON.parse(text));
    return entries.sort(([one], [other]) => one - other).map((entry) => entry[3]);
  }

  #restore(): void {
    this.#astray = false;
    this.#run("resign")?.catch(this.#strayed);
    this.#renew().catch(this.#strayed);
    for (const room of this.#own.keys()) this.#listAll(room);
  }

  #listAll(room: string): void {
    for (const [page, member] of this.#own.get(room) ?? []) this.#list(room, page, member);
  }

  /** Redis evicts a room's members all at once and says nothing, so one member of each room is looked for. */
  async #audit(): Promise<void> {
    const samples = Array.from(this.#own, ([room, members]) => [room, members.keys().next().value as string]);
    for (let at = 0; at < samples.length; at += AUDITED_AT_ONCE) {
      const lost = await this.#run<string[]>("audit", ...samples.slice(at, at + AUDITED_AT_ONCE).flat());
      for (const room of lost ?? []) this.#listAll(room);
    }
  }

  /** One that was listed before does not displace another's entry: its page may have been revived there. */
  #list(room: string, page: string, member: Member, wasListed = false): void {
    this.#run<number>("list", room, page, member.owner, member.presence, Number(member.listed))?.then(
      (had) => {
        member.listed = true;
        // This may be the member that an audit would have missed.
        if (wasListed && !had) this.#listAll(room);
      },
      this.#strayed,
    );
  }

  #beat(): void {
    this.#connection?.listen((redis) => redis.ping()).catch(ignore);
    this.#renew()
      .then((ran) => (ran && !this.#astray ? this.#audit() : this.#restore()))
      .catch(ignore);
  }

  /** Gives whether the last lease was still running. */
  async #renew(): Promise<boolean> {
    const [ran, more] = (await this.#run<[number, number]>("renew", this.#lease)) ?? [];
    if (more) await this.#renew();
    return ran === 1;
  }

  #run<T>(name: keyof typeof SCRIPTS, ...args: (string | number)[]): Promise<T> | undefined {
    const [connection, prefix] = [this.#connection, this.#prefix];
    return connection?.script(
      name,
      `${prefix}leases`,
      prefix,
      connection.channelPrefix,
      this.#process,
      ...args,
    );
  }

  readonly #strayed = (): void => {
    this.#astray = true;
  };
}
