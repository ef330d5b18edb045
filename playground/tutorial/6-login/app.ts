import { clientScript, form, h1, htmlDocument, main, p, route } from "toolips";
import { Button } from "toolips/ui";
import { userOf } from "./accounts.ts";
import { Board } from "./board.ts";
import { look } from "./look.ts";

export { login } from "./login.ts";
export { session } from "./session.ts";

export const home = route("GET /", async (c) => {
  const user = await userOf(c);
  if (!user) return c.redirect("/login");
  return htmlDocument(
    { title: "Ask", head: look },
    main(
      form(
        { class: "bar", method: "post", action: "/logout" },
        p("user", { text: `Logged in as ${user}` }),
        Button({ id: "log-out", type: "submit", variant: "plain", text: "Log out" }),
      ),
      h1({ text: "Ask the speaker" }),
      Board({ user }),
    ),
    // This runs in the browser. When a logout closes the page, it goes to the login.
    clientScript((cl) => cl.on("toolips:closed", (closed) => closed.redirect("/login"))),
  );
});
