import { body, button, h1, route, Session } from "toolips";

export const session = new Session();

export const home = route("/", (c) => {
  const state = session.page(c).state({ count: 0 });
  return body(
    h1("count", { text: `${state.count}` }),
    button({ text: "+1" }).on("click", (cm) => cm.setText("count", ++state.count)),
  );
});
