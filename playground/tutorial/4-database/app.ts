import { h1, htmlDocument, main, route, Session } from "toolips";
import { Board } from "./board.ts";
import { look } from "./look.ts";

export const session = new Session();

export const home = route("GET /", () =>
  htmlDocument({ title: "Ask", head: look }, main(h1({ text: "Ask the speaker" }), Board())),
);
