import { body, button, h1, route, Session } from "toolips";

export const session = new Session();

export const home = route("/", () => {
  let count = 0;
  return body(
    h1("count", { text: 0 }),
    button("more", { text: "+1" }).on("click", (cm) => cm.setText("count", ++count)),
  );
});
