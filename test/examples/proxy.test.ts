import { expect, test } from "vitest";
import * as app from "../../playground/examples/proxy/app.ts";
import { ask, serve } from "../extensions/support.ts";

test("the shop's two servers take turns, by host and by path", async () => {
  const server = await serve(app);
  const byHost = async () => (await ask(server.url, "/", { headers: { host: "shop.localhost" } })).text;
  expect([await byHost(), await byHost()]).toEqual([
    expect.stringContaining("server one"),
    expect.stringContaining("server two"),
  ]);
  expect((await ask(server.url, "/shop/tea")).text).toContain("It saw 127.0.0.1 ask for /tea.");
  expect((await ask(server.url, "/tea", { headers: { host: "other.localhost" } })).status).toBe(404);
});
