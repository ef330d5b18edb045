import { type Connection, div, form, HttpError, h1, htmlDocument, main, p, route } from "toolips";
import { Button, Field } from "toolips/ui";
import { z } from "zod";
import { addUser, checkPassword, endLogin, startLogin } from "./accounts.ts";
import { look } from "./look.ts";
import { session } from "./session.ts";

const schema = z.object({
  name: z.string().trim().toLowerCase(),
  password: z.string(),
  // A form sends the name of the button that was pressed.
  isNew: z.string().optional(),
});

const loginPage = (name = "", error?: string) =>
  htmlDocument(
    { title: "Log in", head: look },
    main(
      h1({ text: "Log in to ask" }),
      error && p("problem", { role: "alert", text: error }),
      form(
        { method: "post", action: "/login" },
        Field({ id: "name", name: "name", label: "Name", value: name, autocomplete: "username" }),
        Field({ id: "password", name: "password", label: "Password", type: "password" }),
        div(
          { class: "bar" },
          Button({ id: "log-in", type: "submit", text: "Log in" }),
          Button({ id: "sign-up", type: "submit", variant: "plain", name: "isNew", text: "Sign up" }),
        ),
      ),
    ),
  );

/** Signs the user up or checks the password. Gives the reason if that fails. */
async function tryToEnter({ name, password, isNew }: z.output<typeof schema>): Promise<string | undefined> {
  if (isNew === undefined) {
    return (await checkPassword(name, password)) ? undefined : "Wrong name or password.";
  }
  if (!/^[a-z0-9]{2,20}$/.test(name)) return "A name has 2 to 20 letters (a to z) or digits.";
  if (password.length < 12) return "A password has at least 12 characters.";
  return (await addUser(name, password)) ? undefined : "That name is taken.";
}

/** A form on another site must not log a visitor in or out. */
function refuseOtherSites(c: Connection): void {
  if ((c.headers["sec-fetch-site"] ?? "same-origin") !== "same-origin") throw new HttpError(403);
}

async function logOut(c: Connection): Promise<void> {
  await endLogin(c);
  session.closeVisitor(c);
}

export const login = [
  route("GET /login", () => loginPage()),

  route("POST /login", async (c) => {
    refuseOtherSites(c);
    const sent = await c.form(schema);
    const problem = await tryToEnter(sent);
    if (problem) {
      c.status = 403;
      return loginPage(sent.name, problem);
    }
    // Someone else may have been logged in with this browser.
    await logOut(c);
    await startLogin(c, sent.name);
    return c.redirect("/");
  }),

  route("POST /logout", async (c) => {
    refuseOtherSites(c);
    await logOut(c);
    c.redirect("/login");
  }),
];
