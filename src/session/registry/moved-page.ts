// A page whose state is lost would start again at its token's address, while the browser shows the one that `setArgs`
// has made of it. State never moves to another address, so such a page goes on as a new one, with a new token.
import type { Connection } from "../../server/connection.ts";
import type { Hello } from "../socket/hello.ts";
import { isSealed, issueToken, newTicket, type Pass, secretOf } from "../visitor.ts";
import type { PageRegistry } from "./page-registry.ts";

/** Gives the pass under which to revive a page. In any doubt that is its own, and `revive` decides. */
export async function followArgs(
  registry: PageRegistry,
  c: Connection,
  pass: Pass,
  hello: Hello,
): Promise<Pass> {
  // Only a client that can fetch the address passes all of its guards.
  if (hello.search === "" || hello.revision < 2 || !pass.isGet || registry.records.settling) return pass;
  const { secret, cookieName } = registry.settings;
  const path = pass.path.split("?", 1)[0] + Object.assign(new URL(c.url), { search: hello.search }).search;
  if (path === pass.path || (secret !== undefined && !isSealed(pass, secret))) return pass;
  await registry.placement?.takeOver(pass);
  try {
    if ((await registry.store.load(pass.page)) !== undefined) return pass;
  } catch {
    return pass;
  }
  // No later incarnation will take the old one's place in its rooms, so that must end even if its socket looks open.
  registry.tell(["wanted", pass.page, hello.incarnation]);
  const ticket = newTicket(c, secret, path);
  const renewed = issueToken(ticket, secretOf(c, cookieName) as string);
  return { ...ticket, issuedTo: pass.visitor, visitor: pass.visitor, renewed };
}
