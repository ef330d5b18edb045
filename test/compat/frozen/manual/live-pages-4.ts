import { body, p, route, Session } from "toolips";

export const session = new Session();

export const clock = route("/", (c) => {
  const page = session.page(c);
  const timer = page.every(1000, (cm) => cm.setText("time", new Date().toLocaleTimeString()));
  page.bind("Escape", () => timer.stop());
  return body(p("time"));
});
