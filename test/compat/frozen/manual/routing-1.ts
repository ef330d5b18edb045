import { h1, route } from "toolips";

export const user = route("GET /users/:id", (c) => h1({ text: `User ${c.params.id}` }));
export const about = route("/about", h1({ text: "Fixed content" }));
export const missing = route("404", (c) => h1({ text: `Nothing at ${c.path}` }));
