import { proxy, route } from "toolips";

export const shop = proxy("shop.example.test/*", ["http://127.0.0.1:3001", "http://127.0.0.1:3002"]);
export const api = proxy("/api/*", "http://127.0.0.1:4000/v1", { strip: "/api" }); // /api/users → /v1/users

export const reports = route("/reports/*", (c) =>
  c.locals.user ? proxy(c, "http://127.0.0.1:5000") : c.redirect("/login"),
);
