// A reverse proxy that chooses by host. Browsers send every name under .localhost to this machine.
import { type App, a, Compression, Extension, p, proxy, route, type Server, section, start } from "toolips";
import { page } from "./look.ts";
import { counter, shop } from "./upstreams.ts";

/** Starts the upstreams on loopback when the proxy starts, and stops them with it. */
class Upstreams extends Extension {
  readonly #running: Server[] = [];

  override async onStart({ routes, basePath }: Server) {
    const launch = async (app: App) => {
      // With trustProxy, an upstream sees the visitor's address and not the proxy's.
      const server = await start(app, { port: 0, trustProxy: "loopback", basePath });
      this.#running.push(server);
      return server.url;
    };
    const shops = [await launch(shop("one")), await launch(shop("two"))];
    routes.add(
      proxy("shop.localhost/*", shops),
      proxy("counter.localhost/*", await launch(counter())),
      proxy("/shop/*", shops, { strip: "/shop" }),
    );
  }

  override async onStop() {
    await Promise.all(this.#running.splice(0).map((server) => server.stop()));
  }
}

export const upstreams = new Upstreams();
export const compression = new Compression();

export const home = route("/", (c) => {
  const at = (hostname: string) => Object.assign(new URL(c.href("/"), c.url), { hostname }).href;
  const card = (href: string, text: string) =>
    section(a({ href, text: href, target: "_blank" }), p({ text }));
  return page(
    "One port, three servers",
    card(at("shop.localhost"), "By host, to two servers that take turns."),
    card(at("counter.localhost"), "By host, to a live page, WebSocket and all."),
    card(c.href("/shop/tea"), "By path, to the same two servers, with /shop taken off."),
  );
});
