import {
  a,
  type Child,
  type ComponentModifier,
  type Connection,
  clientScript,
  form,
  header,
  htmlDocument,
  main,
  p,
  span,
} from "toolips";
import { Button, Toasts, toast } from "toolips/ui";
import { look } from "./look.ts";
import { notices, session } from "./session.ts";

/** Shows a notice on every other page, after the name of the user who caused it. */
export function tellOthers(cm: ComponentModifier, what: string): void {
  notices.publish({ text: `The ${cm.page.connection.locals.user} ${what}.` }, { except: cm.page });
}

/** The frame of every private page. */
export function layout(c: Connection, title: string, ...content: Child[]) {
  session.page(c).join(notices, { onMessage: (cm, { text }) => toast(cm, text) });
  return htmlDocument(
    { title: `${title} · Shop admin`, head: look },
    header(
      a({ class: "brand", href: c.href("/"), text: "Shop admin" }),
      span("who", { class: "quiet", text: c.locals.user }),
      form(
        { method: "post", action: c.href("/logout") },
        Button({ id: "logout", type: "submit", variant: "plain", text: "Log out" }),
      ),
    ),
    p({ class: "offline", text: "Offline. Reconnecting…" }),
    main(content),
    Toasts(),
    // A logout in another tab closes this page. Leave it, so that nothing private stays on the screen.
    clientScript((cl) => cl.on("toolips:closed", (closed) => closed.redirect(c.href("/login")))),
  );
}
