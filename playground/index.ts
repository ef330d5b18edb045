import { resolve } from "node:path";
import { HttpError, LocalGuard, route, Server, Session } from "toolips";
import { type Assets, loadAssets } from "./assets.ts";
import { Downloads } from "./downloads.ts";
import { Launcher } from "./run/launcher.ts";
import { randomName } from "./run/random-name.ts";
import { Sketches } from "./sketches.ts";
import { Projects } from "./types/projects.ts";
import { FAVICON } from "./ui/icons.ts";
import { layout } from "./ui/layout.ts";
import { type Services, Workbench } from "./workbench.ts";

/** Settings of {@link startPlayground}. */
export interface PlaygroundOptions {
  /** Default: 8000, or the next free one. With 0 the system picks one. */
  port?: number | undefined;
  /** The folder for sketches and what they store. Default: `.toolips/playground` in the working folder. */
  dir?: string | undefined;
}

/** A running playground. */
export interface Playground {
  /** The full address, with its token. */
  url: string;
  stop(): Promise<void>;
}

const [FIRST_PORT, LAST_PORT] = [8000, 8099];
const MiB = 1024 * 1024;

function routesOf(services: Services, assets: Assets) {
  const { session, guard, downloads, checkers } = services;
  return [
    route("GET /", (c) => {
      const previews = `http://${c.url.hostname}:*`;
      c.setHeader(
        "content-security-policy",
        `default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-src ${previews}; frame-ancestors 'none'`,
      );
      return layout(new Workbench(services, session.page(c)), guard);
    }),
    route("GET /assets/:name", (c) => {
      const { name } = c.params;
      if (!Object.hasOwn(assets, name)) throw new HttpError(404);
      const type = name.endsWith(".css") ? "text/css" : "text/javascript";
      c.respond(assets[name as keyof Assets], { headers: { "content-type": `${type}; charset=utf-8` } });
    }),
    route("GET /icon.svg", (c) => c.respond(FAVICON, { headers: { "content-type": "image/svg+xml" } })),
    route("GET /downloads/:id", (c) => downloads.send(c, c.params.id)),
    route("POST /types/:name", async (c) => {
      const question = await c.json();
      return { answer: (await checkers.get(c.params.name)?.answer(c.args.kind ?? "", question)) ?? null };
    }),
  ];
}

async function listen(server: Server, port: number | undefined): Promise<Server> {
  for (let next = port ?? FIRST_PORT; ; next++) {
    try {
      return await server.listen({ host: "127.0.0.1", port: next });
    } catch (error) {
      const isTaken = (error as { code?: string }).code === "PORT_TAKEN";
      if (!isTaken || port !== undefined || next === LAST_PORT) throw error;
    }
  }
}

/**
 * Starts the playground on loopback.
 *
 * @example
 * const playground = await startPlayground({ port: 0 });
 * console.log(playground.url);
 */
export async function startPlayground({ port, dir }: PlaygroundOptions = {}): Promise<Playground> {
  const folder = resolve(dir ?? ".toolips/playground");
  const launcher = new Launcher(resolve(folder, "data"));
  try {
    const assets = loadAssets();
    const guard = new LocalGuard({ token: randomName() });
    const session = new Session({ cookieName: "toolips-playground", limits: { message: 16 * MiB } });
    const sketches = new Sketches(resolve(folder, "sketches"));
    const [downloads, projects] = [new Downloads(), new Projects(launcher.folder)];
    const services = { guard, session, launcher, sketches, assets, downloads, projects, checkers: new Map() };
    const server = await listen(new Server([guard, session, routesOf(services, assets)]), port);
    const stop = async (): Promise<void> => {
      await server.stop({ deadline: 0 });
      await projects.stop();
      await launcher.stop();
    };
    return { url: server.url + guard.link("/"), stop };
  } catch (error) {
    await launcher.stop();
    throw error;
  }
}
