// Imports a server, starts it and asks it for one page. Prints the milliseconds and the CPU that took.
import { once } from "node:events";
import { get } from "node:http";
import { text } from "node:stream/consumers";

const servers = {
  async toolips() {
    const { route, Session, start } = await import("toolips");
    return (await start([new Session(), route("/", () => "Hello")], { port: 0 })).url;
  },
  async fastify() {
    const app = (await import("fastify")).default();
    app.get("/", () => "Hello");
    return app.listen({ port: 0, host: "127.0.0.1" });
  },
};

const [began, cpuBefore] = [performance.now(), process.cpuUsage()];
const [response] = await once(get(await servers[process.argv[2]]()), "response");
if ((await text(response)) !== "Hello") throw new Error("The answer was not the page.");
const { user, system } = process.cpuUsage(cpuBefore);
console.log(JSON.stringify({ wall: performance.now() - began, cpu: (user + system) / 1000 }));
process.exit();
