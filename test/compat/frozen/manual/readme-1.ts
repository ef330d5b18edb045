// app.ts; with toolips installed (see below), run it with `npx toolips dev app.ts`
import { body, button, h1, route, Session } from "toolips";

export const session = new Session();

export const home = route("/", () => {
  let count = 0;
  return body(
    h1("count", { text: "0" }),
    button("more", { text: "+1" })
      .style({ padding: "5px" })
      .on("click", (cm) => cm.setText("count", ++count)),
  );
});
