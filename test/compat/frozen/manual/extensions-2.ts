import { Logger, route } from "toolips";

export const logger = new Logger({ prefix: "shop", access: true, file: { path: "shop.log", level: "warn" } });

export const order = route("POST /orders", (c) => {
  c.extension(Logger).info("order placed", { item: c.arg("item") });
});
