import { h1, htmlDocument, main, route } from "toolips";
import { Board } from "./board.ts";
import { look } from "./look.ts";

export { session } from "./session.ts";

export const home = route("GET /", () =>
  htmlDocument({ title: "Ask", head: look }, main(h1({ text: "Ask the speaker" }), Board())),
);
