// A page that is left while it has no socket says so in a POST. In Firefox that is the usual way, since it
// closes the socket as soon as the next page is asked for, before anyone knows whether that page will come.
import type { Connection } from "../../server/connection.ts";
import { HttpError } from "../../server/response/http-error.ts";
import { CLOSE_LEFT, PROTOCOL_VERSION } from "../protocol.ts";
import { helloOf } from "../socket/hello.ts";
import { type BrowserEvent, decodeMessage } from "../socket/messages.ts";
import { checkToken, isAllowedOrigin } from "../visitor.ts";
import type { PageRegistry } from "./page-registry.ts";

/** Runs a left page's last events, and ends it. A page that is not here is not revived for that, but expires. */
export async function takeFarewell(registry: PageRegistry, c: Connection): Promise<undefined> {
  if (await registry.placement?.forward(c)) return;
  const { cookieName, origins, limits } = registry.settings;
  const hello = helloOf(c);
  if (!hello || c.args.version !== `${PROTOCOL_VERSION}`) throw malformed("Its query is not a socket's.");
  // Under `Referrer-Policy: no-referrer`, a beacon does not say where it is from.
  const isOurs = c.headers.origin === "null" || isAllowedOrigin(c, origins);
  const pass = isOurs && checkToken(hello.token, c, cookieName);
  if (!pass) throw new HttpError(403, "A page can be left only with its Origin, cookie and token.");
  const events = eventsIn(await c.text(), limits.message);
  const page = registry.pages.get(pass.page)?.core;
  if (
    page?.incarnation === hello.incarnation &&
    (page.socket.tab ?? hello.tab) === hello.tab &&
    [pass.issuedTo, pass.visitor].includes(page.visitor)
  ) {
    page.greet(c, pass.visitor, hello);
    for (const event of events) page.receive(event);
    page.endInTurn(CLOSE_LEFT, "");
  }
  c.respond("", { status: 204 });
}

function eventsIn(body: string, largest: number): BrowserEvent[] {
  return (body ? body.split("\n") : []).map((line) => {
    const frame = Buffer.from(line);
    if (frame.length > largest)
      throw new HttpError(413, `An event is over ${largest} bytes (limits.message).`);
    try {
      const message = decodeMessage(frame, false);
      if (message.kind === "event") return message;
    } catch {
      // The answer is the same as for a message of another kind.
    }
    throw malformed("Each line of its body must be an event.");
  });
}

function malformed(why: string): HttpError {
  return new HttpError(400, `The notice that a page was left is malformed. ${why}`, { code: "BAD_MESSAGE" });
}
