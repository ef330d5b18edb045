import { body, button, li, route, Session, ul, type Component } from "toolips";

export const session = new Session();

export const home = route("/", (c) => {
  const state = session.page(c).state({ fruit: ["fig", "plum", "pear"] });
  const list = (): Component =>
    ul(
      "list",
      state.fruit.map((name) =>
        li(
          { key: name, text: name },
          button({ text: "Eat" }).on("click", (cm) => {
            state.fruit = state.fruit.filter((other) => other !== name);
            cm.update(list());
          }),
        ),
      ),
    );
  return body(list());
});
