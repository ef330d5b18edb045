import { join } from "node:path";
import { body, canvas, defer, img } from "toolips/components";
import { LocalGuard, proxy } from "toolips/extensions";
import { asset, island, route } from "toolips/server";
import { expect, test } from "vitest";
import { ask, folder, serve, upstream } from "./support.ts";

test("a guarded page loads its islands, assets and deferred parts, whose addresses have no token", async () => {
  const guard = new LocalGuard();
  const picture = asset(join(folder({ "plan.svg": "<svg/>" }), "plan.svg"));
  const chart = island({ name: "chart", code: "export default () => {};" });
  const later = () => defer(() => new Promise((resolve) => setTimeout(resolve, 5, "late")));
  const home = route("/", () => body(img({ src: picture, alt: "" }), canvas({ island: chart() }), later()));
  const { url } = await serve({ guard, home });
  const paths = (await ask(url, guard.link("/"))).text.match(/\/_toolips\/[\w./-]+/g);
  expect(paths.join()).toMatch(/^(?=.*plan\.)(?=.*chart\.)(?=.*islands\.)(?=.*parts-)/);
  for (const path of paths) expect([path, (await ask(url, path)).status]).toEqual([path, 200]);
  // A stand-in can be worked out from the file's path.
  expect((await ask(url, `${picture}`)).status).toBe(403);
});

test("a path among the assets does not lead past the guard to a proxy", async () => {
  const behind = await upstream((_, response) => response.end("secret"));
  const { url } = await serve({ guard: new LocalGuard(), all: proxy("/*", behind.url) });
  expect((await ask(url, "/_toolips/assets/a.0123456789abcdef.js")).status).toBe(403);
});
