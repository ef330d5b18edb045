import { a, button, h1, htmlDocument, route, Session } from "toolips";

export const session = new Session();

export const inbox = route("/", (c) => {
  session.page(c);
  const link = a({ text: "Write", href: c.href("/draft"), "data-toolips-navigate": true });
  return htmlDocument({ title: "Inbox" }, h1({ text: "Inbox" }), link);
});

export const draft = route("/draft", () =>
  htmlDocument(
    { title: "Draft" },
    button({ text: "Discard" }).on("click", (cm) => cm.navigate("/")),
  ),
);
