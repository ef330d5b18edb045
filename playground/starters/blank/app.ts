import { body, h1, route, Session } from "toolips";

export const session = new Session();

export const home = route("/", () => body(h1({ text: "Hello" })));
