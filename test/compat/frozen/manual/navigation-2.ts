import { input, route, Session } from "toolips";

export const session = new Session();

export const search = route("/", (c) => {
  const state = session.page(c).state({ q: c.args.q ?? "" });
  return input("q", { type: "search", value: state.q }).on("change", (cm) => {
    state.q = cm.event.value;
    cm.setArgs({ q: state.q || null });
  });
});
