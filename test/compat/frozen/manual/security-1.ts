import { body, button, HttpError, route, Session } from "toolips";

declare function checkPassword(form: unknown): Promise<boolean>;

const logins = new Set<string>();

export const session = new Session({
  authorize: (page) => logins.has(page.connection.cookies.login ?? ""),
});

export const login = route("POST /login", async (c) => {
  if (!(await checkPassword(await c.form()))) throw new HttpError(403);
  const ticket = crypto.randomUUID();
  logins.add(ticket);
  c.setCookie("login", ticket);
  c.redirect("/");
});

export const home = route("GET /", (c) => {
  if (!logins.has(c.cookies.login ?? "")) return c.redirect("/login");
  return body(button("ping", { text: "Ping" }).on("click", (cm) => cm.setText("ping", "Pong")));
});

export const logout = route("POST /logout", (c) => {
  logins.delete(c.cookies.login ?? "");
  session.closeVisitor(c);
  c.deleteCookie("login");
  c.redirect("/login");
});
