// One HTTP server. Each has two routes: a plain hello world, and the cards page.
import { once } from "node:events";
import { answer } from "../harness/contestant.mjs";
import { data } from "../render/data.mjs";

const HELLO = "Hello, world";
const HOST = "127.0.0.1";

const servers = {
  async toolips() {
    const { route, Session, start } = await import("toolips");
    const [built, templated] = await Promise.all([
      import("../render/renderers/builders.mjs"),
      import("../render/renderers/html.mjs"),
    ]);
    const app = [
      new Session(),
      route("/", () => HELLO),
      route("/cards", () => templated.views.cards(data.cards)),
      route("/built", () => built.views.cards(data.cards)),
    ];
    return (await start(app, { port: 0 })).url;
  },

  async fastify() {
    const app = (await import("fastify")).default();
    const { views } = await import("../render/renderers/kita.mjs");
    app.get("/", () => HELLO);
    app.get(
      "/cards",
      (_, reply) => void reply.type("text/html; charset=utf-8").send(views.cards(data.cards)),
    );
    return app.listen({ port: 0, host: HOST });
  },

  async hono() {
    const app = new (await import("hono")).Hono();
    const { views } = await import("../render/renderers/hono.mjs");
    app.get("/", (c) => c.text(HELLO));
    app.get("/cards", (c) => c.html(views.cards(data.cards).toString()));
    const server = (await import("@hono/node-server")).serve({ fetch: app.fetch, port: 0, hostname: HOST });
    await once(server, "listening");
    return `http://${HOST}:${server.address().port}`;
  },
};

answer({ start: servers[process.argv[2]] });
