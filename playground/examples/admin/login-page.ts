import { type Connection, Extension, form, h1, htmlDocument, main, p, route } from "toolips";
import { Button, Field } from "toolips/ui";
import { z } from "zod";
import { demoPassword, logIn, logOut, userOf } from "./logins.ts";
import { look } from "./look.ts";
import { session } from "./session.ts";

declare module "toolips/server" {
  interface Locals {
    user?: string;
  }
}

/** Runs before every route, so that a new page is private without anyone remembering to make it so. */
class LoginGuard extends Extension {
  override onRequest(c: Connection) {
    // These are the client's scripts and its socket, which `authorize` guards.
    if (c.path.startsWith("/_toolips/")) return;
    c.locals.user = userOf(c);
    if (!c.locals.user && c.path !== "/login") c.redirect("/login");
  }
}

// A callback cannot set a cookie, so this is a plain form that posts to a route.
const loginPage = (c: Connection, user = "", problem?: string) =>
  htmlDocument(
    { title: "Log in · Shop admin", head: look },
    main(
      { class: "login" },
      form(
        { class: "card", method: "post", action: c.href("/login") },
        h1({ text: "Shop admin" }),
        c.takeFlashes().map(({ text }) => p({ role: "status", text })),
        Field({
          name: "user",
          label: "User",
          value: user,
          required: true,
          autocomplete: "username",
          autofocus: !problem,
        }),
        Field({
          name: "password",
          label: "Password",
          type: "password",
          error: problem,
          required: true,
          autocomplete: "current-password",
          autofocus: !!problem,
        }),
        Button({ id: "enter", type: "submit", text: "Log in" }),
        demoPassword &&
          p({ class: "quiet", text: `Try manager or clerk, with the password ${demoPassword}.` }),
      ),
    ),
  );

export const login = [
  new LoginGuard(),

  route("GET /login", (c) => (c.locals.user ? c.redirect("/") : loginPage(c))),

  route("POST /login", async (c) => {
    const sent = await c.form(z.object({ user: z.string().trim().toLowerCase(), password: z.string() }));
    if (!logIn(c, sent.user, sent.password)) {
      c.status = 403;
      return loginPage(c, sent.user, "That user and password do not match.");
    }
    return c.redirect("/");
  }),

  route("POST /logout", (c) => {
    logOut(c);
    session.closeVisitor(c);
    c.flash("You are logged out.");
    c.redirect("/login");
  }),
];
