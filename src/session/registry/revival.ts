// Brings back a page whose process is gone, by running its route again with its saved state.
import { hasCode } from "../../base/error.ts";
import type { Connection } from "../../server/connection.ts";
import type { Inheritance } from "../page/host.ts";
import type { PageCore } from "../page/page-core.ts";
import { CLOSE_FORBIDDEN, CLOSE_RELOAD, CLOSE_RETRY } from "../protocol.ts";
import type { Hello } from "../socket/hello.ts";
import type { Link } from "../socket/link.ts";
import { type PageRecord, readRecord } from "../stores/record.ts";
import { isSealed, type Pass, randomName, type Ticket } from "../visitor.ts";
import { Knock } from "./knock.ts";
import type { PageRegistry } from "./page-registry.ts";

/** The key in `c.locals` by which a request is known to be a revival. Only the FrontDoor sets it. */
export const REVIVAL: unique symbol = Symbol("revival");

/** What the Session needs to know while the route runs again. */
export interface Revival extends Inheritance {
  readonly ticket: Ticket;
  /** The page, once the route has made it. */
  page?: PageCore;
}

/** Why a socket is closed. */
export type Refusal = readonly [code: number, reason: string];

/** Gives the revived page, with its first patch due to be a re-sync, or why there is none. */
export async function revive(
  registry: PageRegistry,
  c: Connection,
  socket: Link,
  pass: Pass,
  hello: Hello,
  superseded: AbortSignal,
): Promise<PageCore | Refusal> {
  if (!pass.isGet) return [CLOSE_RELOAD, "The page came from a POST, which is never replayed."];
  const { secret } = registry.settings;
  if (secret !== undefined && !isSealed(pass, secret))
    return [CLOSE_RELOAD, "The page was not served under this app's secret."];
  if (registry.records.settling) return [CLOSE_RETRY, "The Store has only just come back."];
  await registry.placement?.takeOver(pass);
  if (c.server.stopping) return [CLOSE_RETRY, "The server is stopping."];
  const canFetch = hello.revision > 1;
  const incarnation = randomName(6);
  let record: PageRecord | undefined;
  try {
    const stored = await registry.store.load(pass.page);
    record = stored === undefined ? undefined : readRecord(stored);
    if (record && record.visitor !== pass.issuedTo && record.visitor !== pass.visitor) {
      return [CLOSE_FORBIDDEN, "The page belongs to another visitor."];
    }
    if (record && record.tab !== hello.tab) return [CLOSE_RELOAD, "The page is open in another tab."];
    // Its request will not pass a proxy, and a visitor can write a token for any address.
    if (!canFetch && !record && secret === undefined)
      return [CLOSE_RELOAD, "Nothing shows that the page was served."];
    if (record && hello.sent > Math.max(record.event, hello.done)) {
      await registry.succession.ask(pass.page, hello.incarnation, superseded);
      if (superseded.aborted || socket.readyState !== socket.OPEN || c.server.stopping)
        return [CLOSE_RETRY, "The page was still at work in another process."];
    }
    const claimed = await registry.store.claim(pass.page, incarnation, registry.records.keep);
    record = claimed === undefined ? undefined : readRecord(claimed);
  } catch (error) {
    if (!hasCode(error, "UNKNOWN_VERSION", "BAD_RECORD")) return [CLOSE_RETRY, "The Store does not answer."];
    registry.report(error);
    return [CLOSE_RELOAD, "The stored page has a format that this release does not read."];
  }
  registry.tell(["revived", pass.page, incarnation]);

  const revival: Revival = {
    ticket: pass,
    incarnation,
    revivals: (record?.revivals ?? 0) + 1,
    state: record?.state,
    views: record?.views,
  };
  const knock = new Knock(registry.door, c, pass, ({ locals }) =>
    Object.assign(locals, { [REVIVAL]: revival }),
  );
  const status = await (canFetch
    ? knock.byBrowser(socket, registry.limits.silence, superseded)
    : knock.byReplay());
  const { page } = revival;
  if (status >= 300 || !page?.document.rendered || page.closed) {
    page?.abandon();
    // A visitor can sign any number of tokens, and each claim would stay in the Store until it expired.
    if (!record) await registry.records.delete({ id: pass.page, incarnation });
    // A failing server may recover, and the visitor's drafts are worth the wait.
    return status >= 500
      ? [CLOSE_RETRY, "The page's address did not answer, or failed."]
      : [CLOSE_RELOAD, "The address no longer gives this page."];
  }
  // With no record, an event that was sent may have run, and must not run again.
  resume(page, record ? Math.max(record.event, hello.done) : hello.sent, hello.seen);
  if (record && record.event < hello.done && page.isSaved) tellOfLoss(page, hello.done - record.event);
  await page.finishHolds();
  return page.closed ? [CLOSE_RETRY, "The page ended while it waited for its data."] : page;
}

/** Goes on from an earlier incarnation's last finished event, and the browser's last patch. */
function resume({ events, outbox }: PageCore, done: number, seen: number): void {
  events.skipTo(done);
  outbox.finish(done);
  outbox.restartAt(seen);
}

/** The browser was told of events that the record does not have, and no process has them any longer. */
function tellOfLoss(page: PageCore, events: number): void {
  const lack = `lacks its last ${events > 1 ? `${events} events` : "event"}`;
  page.host.warn(
    `A page of ${page.route} was revived from a record that ${lack}. The Store has lost data, or was out of reach when the page's process ended.`,
  );
  page.socket.sayOnWelcome(["refused", 0, "STATE_LOST", `The page's saved state ${lack}.`]);
}
