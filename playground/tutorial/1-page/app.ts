import { button, h1, htmlDocument, main, p, route, Session } from "toolips";
import { look } from "./look.ts";

export const session = new Session();

export const home = route("GET /", () => {
  let votes = 0;
  return htmlDocument(
    { title: "Ask", head: look },
    main(
      h1({ text: "Ask the speaker" }),
      p({ text: "Will the slides be online?" }),
      button("vote", { text: "▲ 0" }).on("click", (cm) => {
        votes++;
        cm.setText("vote", `▲ ${votes}`);
      }),
    ),
  );
});
